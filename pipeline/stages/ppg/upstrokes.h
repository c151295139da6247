#pragma once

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

  double rise_s(double rate_hz) const { return height / steepness / rate_hz; }
};

// The beats in the slope of a trace that is the right way up, without their dicrotic waves.
// Most stretches of `stretch_s` must hold a beat.
std::vector<Upstroke> find_upstrokes(const dsp::Signal& slope, double rate_hz, double stretch_s);

}  // namespace vitals
