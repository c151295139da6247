#pragma once

#include "pipeline/dsp/sliding_window.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// Measures to-and-fro motion at the pace of a breath or a heartbeat, from four means a second. It
// is blind to steady drift, and unlike a recursive filter it forgets a large movement completely.
class SwayMeter {
 public:
  // From the `echo` and `movement` of `activity`, sets its `sway`, `slow_sway` and `settled`. The
  // powers are scaled so that white noise keeps its own.
  void measure(RangeActivity& activity);
  // The echoes so far are not to be trusted, but the movements were real.
  void forget_echoes();

 private:
  dsp::Signal bend(dsp::Index lag) const;

  dsp::SlidingWindow<std::complex<float>> means_;
  dsp::SlidingWindow<double> powers_;
  dsp::SlidingWindow<double> slow_powers_;
  dsp::Signal calm_blocks_;
};

}  // namespace vitals
