#include <array>
#include <span>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/packets/rate_evidence.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_rate_hz = 10;  // below it a fast pulse would alias to a slow one
constexpr double highest_hz = 10.5;

// How often each harmonic of a pulse shows at all.
constexpr std::array motion_chances{0.8, 0.6, 0.35, 0.35, 0.35};
constexpr std::array envelope_chances{0.4, 0.3};

dsp::Spectrum white_spectrum(const Signal& signal, double rate_hz) {
  constexpr double levelling_s = 0.3;
  constexpr double clip = 2;
  constexpr double step_hz = 0.02;
  constexpr double background_hz = 0.5;
  Signal wave = dsp::level_out(signal, levelling_s * rate_hz, clip);
  wave = (wave - wave.mean()) * dsp::tukey(wave.size(), 0.5);
  dsp::Spectrum spectrum = dsp::periodogram(wave, rate_hz, step_hz);
  spectrum.power.conservativeResize(
      std::min(spectrum.power.size(), std::lround(highest_hz / spectrum.step_hz)));
  return dsp::whiten(std::move(spectrum), background_hz);
}

// Turns each power into how much likelier it is with a harmonic of the pulse there than without.
dsp::Spectrum likelihood_ratios(dsp::Spectrum white, double duration_s) {
  // Beats are never quite even, which blurs a line in proportion to its frequency.
  constexpr double blur_share = 0.01;
  constexpr double narrowest_blur_hz = 0.01;
  const Signal hz = Signal::LinSpaced(white.power.size(), 0, white.highest_hz());
  const Signal blur_hz = (blur_share * hz).max(narrowest_blur_hz).min(0.05);
  const Signal power = dsp::smooth_unevenly(white.power, blur_hz / white.step_hz);
  const Signal looks = (1 + (2.2 * duration_s * blur_hz).square()).sqrt();

  constexpr std::array line_strengths{1.0, 3.0, 12.0};
  Signal ratio = Signal::Zero(power.size());
  for (const double snr : line_strengths) {
    ratio += (looks * (power * (snr / (1 + snr)) - std::log1p(snr))).min(50).exp();
  }
  // Other things make strong lines too, so no one line is proof.
  constexpr double most_ratio = 3000;
  white.power = 1 / (line_strengths.size() / ratio + 1 / most_ratio);
  return white;
}

// Near the breath's first harmonics, their removal has also removed whatever else was there. And
// anywhere so low, a line may be what is left of an uneven breath.
void distrust_near_breath(dsp::Spectrum& ratios, double breath_hz) {
  constexpr double blind_harmonics = 3;
  const double trusted_hz = 0.45 + blind_harmonics * breath_hz;
  const Index count = std::min(ratios.power.size(), std::lround(trusted_hz / ratios.step_hz));
  for (Index bin = 0; bin < count; ++bin) {
    const double hz = static_cast<double>(bin) * ratios.step_hz;
    const double harmonic = std::clamp(std::round(hz / breath_hz), 1.0, blind_harmonics);
    const double offset = (hz - harmonic * breath_hz) / (0.03 + 0.01 * harmonic);
    double& ratio = ratios.power[bin];
    ratio = std::pow(ratio, (1 - std::exp(-0.5 * offset * offset)) *
                                (ratio > 1 ? std::pow(hz / trusted_hz, 2) : 1));
  }
}

Signal evidence_in(const PulseMotion& pulse, const PulseMotion::View& view, double seconds) {
  const Index size = std::min(view.signal.size(), dsp::samples_in(seconds, pulse.rate_hz));
  dsp::Spectrum ratios = likelihood_ratios(white_spectrum(view.signal.tail(size), pulse.rate_hz),
                                           static_cast<double>(size) / pulse.rate_hz);
  if (pulse.breath_hz > 0) distrust_near_breath(ratios, pulse.breath_hz);

  using Chances = std::span<const double>;
  Signal product = Signal::Ones(RateEvidence::rates);
  const Signal first_bins = RateEvidence::rates_bpm() / (60 * ratios.step_hz);
  const auto last_bin = static_cast<double>(ratios.power.size() - 1);
  const double bins_to_rate = pulse.rate_hz / ratios.step_hz;
  double harmonic = 0;
  for (const double chance : view.is_envelope ? Chances(envelope_chances) : motion_chances) {
    ++harmonic;
    for (Index i = 0; i < product.size(); ++i) {
      double bin = harmonic * first_bins[i];
      // A fast pulse's overtones fold over, and would otherwise speak for other rates only.
      if (harmonic <= 3) bin = std::min(bin, std::abs(bins_to_rate - bin));
      if (bin > last_bin) break;
      product[i] *= 1 + chance * (dsp::interpolate(ratios.power, bin) - 1);
    }
  }
  return view.weight * product.log();
}

Signal evidence_in(const PulseMotion& pulse, double seconds) {
  Signal evidence = Signal::Zero(RateEvidence::rates);
  for (const auto& view : pulse.views) evidence += evidence_in(pulse, view, seconds);
  return evidence;
}

class HarmonicEvidence final : public Stage {
  Input<PulseMotion> pulse_{this, "pulse", "Chest motion without the breath."};
  Output<RateEvidence> evidence_{this, "evidence", "For every heart rate, once a second."};
  Parameter<> recent_s_{this,
                        {"recent_s", "s", 7.0, 4, 20,
                         "While breathing has paused, the pulse must show in this much signal."}};

  void process() override {
    for (const PulseMotion& pulse : pulse_.fresh()) {
      RateEvidence evidence{pulse.time};
      if (pulse.rate_hz < least_rate_hz) {
        evidence.status = Status::not_measured;
      } else if (pulse.views.empty()) {
        evidence.status = Status::warming_up;
      } else {
        evidence.overall = evidence_in(pulse, 3600);
        // Those who breathe fast mostly have a fast pulse too.
        constexpr double calm_breath_hz = 0.27;
        evidence.likeliest_bpm *= std::sqrt(std::max(pulse.breath_hz / calm_breath_hz, 1.0));
        if (pulse.breath_paused) evidence.recent = evidence_in(pulse, recent_s_());
      }
      evidence_.send(std::move(evidence));
    }
  }
};

const Registration<HarmonicEvidence> registration{
    "harmonic_evidence",
    "Scores each heart rate by its harmonics in the whitened spectrum, against there being no "
    "heartbeat."};

}  // namespace
}  // namespace vitals
