#pragma once

#include <algorithm>

#include "pipeline/dsp/lomb_scargle.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals {

// The rate of the least-squares sinusoid. Its confidence is the share of the signal that it fits.
inline Vital strongest_sinusoid(const SlowTime& signal, const dsp::FrequencyGrid& grid) {
  if (!signal.has_samples()) return Vital::missing(signal.status);
  dsp::Index peak = 0;
  const double power = dsp::lomb_scargle(signal.times_s, signal.values, grid).maxCoeff(&peak);
  if (!(power > 0)) return Vital::missing(Status::weak_signal);
  return Vital::measured(60 * grid.hz(peak),
                         std::min(1.0, 2 * power / signal.values.square().sum()));
}

}  // namespace vitals
