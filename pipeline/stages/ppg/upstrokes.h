#pragma once

#include <span>
#include <vector>

#include "pipeline/dsp/signal.h"

namespace vitals {

// The rise with which a beat begins. Places are in samples.
struct Upstroke {
  double at = 0;
  dsp::Index foot = 0;
  double height = 0;
  double steepness = 0;
  double likeness = 0;  // of the slope around it to that of the others, up to 1

  double rise_s(double rate_hz) const { return height / (steepness + 1e-100) / rate_hz; }
};

// The rises at these places in the slope of a trace that is the right way up.
std::vector<Upstroke> measure_upstrokes(const dsp::Signal& slope, double rate_hz,
                                        std::span<const double> places);

}  // namespace vitals
