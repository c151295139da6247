#include "pipeline/stages/heartbeat/spectral_lines.h"

#include <numeric>

#include <fmt/format.h>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"

namespace vitals {

using dsp::Index;
using dsp::Signal;

const Signal& Spectra::bins_hz() {
  static const Signal hz =
      RateEvidence::lowest_bpm / 60 *
      Eigen::pow(2.0, Signal::LinSpaced(bins, 0, bins - 1) / RateEvidence::rates_per_octave);
  return hz;
}

Index Spectra::bin_of(double bpm) {
  return std::lround(std::log2(bpm / RateEvidence::lowest_bpm) * RateEvidence::rates_per_octave);
}

Index Spectra::decimation_of(double rate_hz) {
  constexpr double most_rate_hz = 26;
  return static_cast<Index>(std::ceil(rate_hz / most_rate_hz));
}

Spectra::Spectra(FrameTime end) : time(end) { add(Signal::LinSpaced(bins, -2, 2)); }

dsp::Rows Spectra::rows() const {
  dsp::Rows all(bins, std::ssize(measures));
  for (Index k = 0; k < all.cols(); ++k) all.col(k) = measures[static_cast<size_t>(k)];
  return all;
}

Frame Spectra::as_frame() const {
  // Naming thousands of channels takes longer than the spectra do.
  thread_local std::shared_ptr<const FrameFormat> format;
  if (!format || format->width != measures.size() * bins) {
    std::vector<std::string> channels;
    for (size_t measure = 1; measure <= measures.size(); ++measure) {
      for (const double hz : bins_hz())
        channels.push_back(fmt::format("{}_at_{:.3f}_hz", measure, hz));
    }
    format = channel_format(1, std::move(channels));
  }
  Frame frame{time, format};
  for (const auto& measure : measures)
    frame.values.insert(frame.values.end(), measure.begin(), measure.end());
  return frame;
}

LineSpectrum::LineSpectrum(const Signal& signal, double rate_hz, double seconds,
                           const LineModel& model)
    : background_hz_(model.background_hz) {
  constexpr double clip = 3;
  if (signal.size() == 0) return;
  const Index group = Spectra::decimation_of(rate_hz);
  Signal wave =
      dsp::decimate(signal.tail(std::min(signal.size(), dsp::samples_in(seconds, rate_hz))), group);
  rate_hz /= static_cast<double>(group);
  wave = dsp::level_out(wave - wave.mean(), model.levelling_s * rate_hz, clip);
  wave = (wave - wave.mean()) * dsp::tukey(wave.size(), 0.5);
  // At least twice as fine as the window can tell.
  dsp::Spectrum spectrum = dsp::periodogram(wave, rate_hz, 0.5 / seconds);
  power_ = std::move(spectrum.power);
  step_hz_ = spectrum.step_hz;
}

// Beats are never quite even, which blurs a line by a share of its frequency.
Signal LineSpectrum::in_bins(const Signal& power) const {
  constexpr double blur_share = 0.011;
  Signal below(power.size() + 1);
  below[0] = 0;
  std::partial_sum(power.begin(), power.end(), below.begin() + 1);
  const double* const hz = Spectra::bins_hz().data();
  const double per_hz = 1 / step_hz_;
  const auto sum_below = [sums = below.data(), each = power.data()](double place) {
    const auto whole = static_cast<Index>(place);
    return sums[whole] + each[whole] * (place - static_cast<double>(whole));
  };
  Signal means = Signal::Ones(Spectra::bins);
  for (Index bin = 0; bin < Spectra::bins; ++bin) {
    const double centre = hz[bin] * per_hz;
    const double reach = std::max(blur_share * centre, 0.5);
    if (centre + reach + 1 > static_cast<double>(power.size())) break;
    means[bin] = (sum_below(centre + 0.5 + reach) - sum_below(centre + 0.5 - reach)) / (2 * reach);
  }
  return means;
}

Signal LineSpectrum::lines() const {
  if (power_.size() == 0) return Signal::Zero(Spectra::bins);
  const Signal white = in_bins(dsp::whiten({power_, step_hz_}, background_hz_).power.min(1e3));
  return 1.5 * dsp::rough_log(0.5 + 0.5 * white);
}

Signal LineSpectrum::levels() const {
  if (power_.size() == 0) return Signal::Zero(Spectra::bins);
  const Signal shares = in_bins(power_ / (power_.mean() + 1e-100));
  return dsp::rough_log(shares + 1e-4) / 2;
}

Signal LastingLines::add(const Signal& lines) {
  last_ = lines.cast<float>();
  add_again();
  return mean_.cast<double>();
}

void LastingLines::add_again() {
  seconds_ = std::min(seconds_ + 1, memory_s);
  mean_ += (last_ - mean_) / static_cast<float>(seconds_);
}

}  // namespace vitals
