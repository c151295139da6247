#pragma once

#include "pipeline/dsp/sliding_window.h"

namespace vitals {

// Measures to-and-fro motion at the pace of a breath or a heartbeat, from four means a second. It
// is blind to steady drift, and unlike a recursive filter it forgets a large movement completely.
class SwayMeter {
 public:
  static constexpr dsp::Index short_lag = 2;
  static constexpr dsp::Index long_lag = 5;
  static constexpr dsp::Index averaged = 8;
  static constexpr dsp::Index memory = 2 * long_lag + averaged;

  // Returns the power in each bin, scaled so that white noise keeps its own. Zero until ready.
  dsp::Signal add(const dsp::ComplexSignal& means);
  bool ready() const { return powers_.size() >= averaged / 2; }

 private:
  dsp::SlidingWindow<std::complex<double>> means_;
  dsp::SlidingWindow<double> powers_;
};

}  // namespace vitals
