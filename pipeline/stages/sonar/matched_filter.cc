#include "pipeline/stages/sonar/matched_filter.h"

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/spectrum.h"

namespace vitals {
namespace {

using dsp::ComplexSignal;
using dsp::Index;
using dsp::Signal;

// More would resolve a chest into parts finer than the range bins that follow.
constexpr double widest_band_hz = 4000;

}  // namespace

MatchedFilter::MatchedFilter(const Chirp& chirp, double rate_hz, Index reach)
    : chirp_samples_(static_cast<double>(chirp.samples)) {
  const auto samples = static_cast<Index>(chirp.samples);
  const Index size = dsp::fft_size_for(samples + reach + 2 * margin);
  fade_ = dsp::tukey(size, 2.0 * margin / static_cast<double>(size));

  const double bins_per_hz = static_cast<double>(size) / rate_hz;
  const double band_hz = std::min(std::abs(chirp.end_hz - chirp.start_hz), widest_band_hz);
  first_bin_ = std::lround((chirp.start_hz + chirp.end_hz - band_hz) / 2 * bins_per_hz);
  const Index count = std::lround(band_hz * bins_per_hz);
  cycles_ = Signal::LinSpaced(count, static_cast<double>(first_bin_),
                              static_cast<double>(first_bin_ + count - 1)) /
            static_cast<double>(size);
  pulse_samples_ = rate_hz / band_hz;

  const Signal t = Signal::LinSpaced(samples, 0, static_cast<double>(samples - 1) / rate_hz);
  const double hz_per_s = (chirp.end_hz - chirp.start_hz) * rate_hz / static_cast<double>(samples);
  const ComplexSignal sweep = dsp::phasor_at(1, t * (chirp.start_hz + hz_per_s / 2 * t));
  // Dividing by the chirp leaves only the taper, whose skirts fall fast enough to keep the direct
  // path off a chest that is a thousand times fainter.
  const ComplexSignal sent =
      dsp::fft(sweep * dsp::tukey(samples, 0.01), size).segment(first_bin_, count);
  response_ = dsp::tukey(count, 1) * sent.conjugate() / (sent.abs2() + 1e-3 * sent.abs2().mean()) /
              static_cast<double>(size);
}

void MatchedFilter::load(const Signal& stretch) {
  stretch_ = stretch * fade_;
  transform();
}

void MatchedFilter::mute_end(double delay) {
  const double width = 10;
  const double end = delay + chirp_samples_ - 2;
  const Index radius = std::lround(5 * width);
  const Index first = std::lround(end) - radius;
  const Signal offset = Signal::LinSpaced(2 * radius + 1, static_cast<double>(first),
                                          static_cast<double>(first + 2 * radius)) -
                        end;
  stretch_.segment(first, offset.size()) *= 1 - (-0.5 * (offset / width).square()).exp();
  transform();
}

void MatchedFilter::transform() {
  band_ = response_ * dsp::real_fft(stretch_, size()).segment(first_bin_, response_.size());
}

Signal MatchedFilter::powers() const {
  ComplexSignal bins = ComplexSignal::Zero(size());
  bins.segment(first_bin_, band_.size()) = band_ * static_cast<double>(size());
  return dsp::inverse_fft(bins).abs2();
}

ComplexSignal MatchedFilter::turned(double delay) const {
  return band_ * dsp::phasor_at(delay, cycles_);
}

// Newton's method on the logarithm of the power, which is nearly a parabola.
double MatchedFilter::climb(double delay) const {
  const Signal radians = dsp::two_pi * (cycles_ - cycles_.mean());
  for (int round = 0; round < 4; ++round) {
    const ComplexSignal terms = turned(delay);
    const std::complex<double> first = (terms * radians).sum() / terms.sum();
    const std::complex<double> second = (terms * radians.square()).sum() / terms.sum();
    const double bend = (second - first * first).real();
    if (!(bend > 0)) break;
    const double step = std::clamp(-first.imag() / bend, -pulse_samples_ / 2, pulse_samples_ / 2);
    delay += step;
    if (std::abs(step) < 1e-2) break;
  }
  return delay;
}

ComplexSignal MatchedFilter::read(double first_delay, double step, Index count) const {
  ComplexSignal terms = turned(first_delay);
  const ComplexSignal turn = dsp::phasor_at(step, cycles_);
  ComplexSignal pulse(count);
  for (auto& value : pulse) {
    value = terms.sum();
    terms *= turn;
  }
  return pulse;
}

}  // namespace vitals
