#pragma once

#include <limits>

#include "pipeline/dsp/signal.h"

namespace vitals {

// Tells an instrument that has stopped measuring from a chest that has stopped moving. Only a trace
// whose noise is below its resolution can show a still chest as one value.
class FreezeWatch {
 public:
  // Call once a second, with the latest millimetres. Returns whether they are frozen.
  bool update(const dsp::Signal& trace, double rate_hz);

 private:
  double resolution_mm_ = std::numeric_limits<double>::infinity();
  double noise_mm_ = 0;
};

}  // namespace vitals
