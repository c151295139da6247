#include "pipeline/stages/chest/freeze_watch.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"

namespace vitals {

bool FreezeWatch::update(const dsp::Signal& trace, double rate_hz) {
  constexpr double frozen_s = 2;
  constexpr double noise_memory_s = 30;
  constexpr double finest_mm = 0.001;
  constexpr double least_noise = 3;  // in steps of the resolution
  // The fourth difference leaves little of a breath. This is its median size in noise of power 1.
  constexpr int order = 4;
  constexpr double median_size = 5.64;

  const dsp::Index count = dsp::samples_in(frozen_s, rate_hz);
  if (trace.size() < count) return false;
  dsp::Signal change = dsp::differences(trace.tail(count));
  if ((change == 0).all()) return noise_mm_ > least_noise * std::max(resolution_mm_, finest_mm);
  resolution_mm_ =
      (change != 0).select(change.abs().min(resolution_mm_), resolution_mm_).minCoeff();
  for (int taken = 1; taken < order; ++taken) change = dsp::differences(change);
  noise_mm_ += (dsp::median(change.abs()) / median_size - noise_mm_) / noise_memory_s;
  return false;
}

}  // namespace vitals
