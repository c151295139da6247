#include "pipeline/stages/ppg/pulse_band.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"

namespace vitals {

PulseBand::PulseBand(const Pleth& pleth) : rate_hz_(pleth.rate_hz) {
  constexpr double hum_s = 0.022;
  constexpr double noise_s = 0.06;
  constexpr double breath_s = 0.2;
  constexpr double drift_s =
      0.3;  // a second pass, which leaves a hundredth of a ventilator's swing
  constexpr double levelling_s = 0.5;  // so that a burst does not hide a weak pulse
  constexpr double clip = 3;
  constexpr double edge_s = 0.6;  // filters are incomplete there

  const dsp::Signal trace = pleth.samples - pleth.samples.mean();
  const dsp::Signal smooth = dsp::smooth(trace, noise_s * rate_hz_);
  const dsp::Index edge = dsp::samples_in(edge_s, rate_hz_);
  const dsp::Index inner = trace.size() - 2 * edge;
  band_ = dsp::sharpen(dsp::sharpen(smooth, breath_s * rate_hz_), drift_s * rate_hz_)
              .segment(edge, inner);
  const dsp::Index last = std::min(inner, dsp::samples_in(Pleth::longest_interval_s, rate_hz_));
  above_ = dsp::sharpen(dsp::smooth(trace, hum_s * rate_hz_) - smooth, breath_s * rate_hz_)
               .segment(edge + inner - last, last);
  alike_ = dsp::autocorrelation(dsp::level_out(band_, levelling_s * rate_hz_, clip));
}

double PulseBand::size() const {
  const auto last = band_.tail(above_.size());
  return last.maxCoeff() - last.minCoeff();
}

double PulseBand::roughness() const {
  const double within = band_.tail(above_.size()).matrix().norm();
  return within > 0 ? above_.matrix().norm() / within : INFINITY;
}

double PulseBand::repetition(double shortest_s, double longest_s) const {
  const dsp::Index last = std::min(dsp::samples_in(longest_s, rate_hz_), band_.size() / 4);
  // Any smooth signal is like itself until it first turns against itself.
  dsp::Index first = 0;
  while (first <= last && alike_[first] > 0) ++first;
  first = std::max(first, dsp::samples_in(shortest_s, rate_hz_));
  if (first > last || !(alike_[0] > 0)) return 0;
  return alike_.segment(first, last - first + 1).maxCoeff() / alike_[0];
}

}  // namespace vitals
