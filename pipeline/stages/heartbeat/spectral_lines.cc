#include "pipeline/stages/heartbeat/spectral_lines.h"

#include <array>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/stages/packets/rate_evidence.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

dsp::Spectrum white_spectrum(const Signal& signal, double rate_hz, const LineModel& model) {
  constexpr double clip = 2;
  constexpr double step_hz = 0.02;
  constexpr double highest_hz = 10.5;
  Signal wave = dsp::level_out(signal, model.levelling_s * rate_hz, clip);
  wave = (wave - wave.mean()) * dsp::tukey(wave.size(), 0.5);
  dsp::Spectrum spectrum = dsp::periodogram(wave, rate_hz, step_hz);
  spectrum.power.conservativeResize(
      std::min(spectrum.power.size(), std::lround(highest_hz / spectrum.step_hz)));
  // The hollow that removing drift leaves would pull the background down around it.
  const Index hollow = std::lround(model.hollow_hz / spectrum.step_hz);
  spectrum.power.head(hollow) = spectrum.power.segment(hollow, hollow).reverse().eval();
  spectrum = dsp::whiten(std::move(spectrum), model.background_hz);
  if (model.masking == 0) return spectrum;
  spectrum.power /=
      (model.masking * dsp::smooth(spectrum.power, model.background_hz / spectrum.step_hz)).max(1);
  return spectrum;
}

}  // namespace

dsp::Spectrum line_ratios(const Signal& signal, double rate_hz, const LineModel& model) {
  constexpr double narrowest_blur_hz = 0.01;
  constexpr double widest_blur_hz = 0.05;
  const dsp::Spectrum white = white_spectrum(signal, rate_hz, model);
  const Signal hz = Signal::LinSpaced(white.power.size(), 0, white.highest_hz());
  const Signal blur_hz = (model.blur_share * hz).max(narrowest_blur_hz).min(widest_blur_hz);
  const Signal power = dsp::smooth_unevenly(white.power, blur_hz / white.step_hz);
  // How many independent powers the blur averages.
  const double duration_s = static_cast<double>(signal.size()) / rate_hz;
  const Signal looks = (1 + (2.2 * duration_s * blur_hz).square()).sqrt();

  constexpr std::array line_strengths{1.0, 3.0, 12.0};
  Signal ratio = Signal::Zero(power.size());
  for (const double snr : line_strengths) {
    ratio += (looks * (power * (snr / (1 + snr)) - std::log1p(snr))).min(50).exp();
  }
  return {1 / (line_strengths.size() / ratio + 1 / model.most_ratio), white.step_hz};
}

Signal evidence_by_rate(const dsp::Spectrum& ratios, double rate_hz,
                        std::span<const double> chances, double pure_chance) {
  const Signal first_bins = RateEvidence::rates_bpm() / (60 * ratios.step_hz);
  const auto last_bin = static_cast<double>(ratios.power.size() - 1);
  const double bins_to_rate = rate_hz / ratios.step_hz;
  Signal product = Signal::Ones(RateEvidence::rates);
  Signal first_alone;
  double harmonic = 0;
  for (const double chance : chances) {
    ++harmonic;
    for (Index i = 0; i < product.size(); ++i) {
      double bin = harmonic * first_bins[i];
      // A fast pulse's overtones fold over, and would otherwise speak for other rates only.
      if (harmonic <= 3) bin = std::min(bin, std::abs(bins_to_rate - bin));
      if (bin > last_bin) break;
      product[i] *= 1 + chance * (dsp::interpolate(ratios.power, bin) - 1);
    }
    if (harmonic == 1) first_alone = product;
  }
  return (product + pure_chance * (first_alone - product)).log();
}

}  // namespace vitals
