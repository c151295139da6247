#pragma once

#include <algorithm>
#include <cmath>

#include "pipeline/dsp/butterworth.h"

namespace vitals {

// A low-pass and a high-pass of one order, as the papers pair them.
struct FilterPair {
  FilterPair(double order, double low_pass_hz, double high_pass_hz, double rate_hz)
      : low_pass(dsp::Butterworth::low_pass(even(order), held(low_pass_hz, rate_hz), rate_hz)),
        high_pass(dsp::Butterworth::high_pass(even(order), held(high_pass_hz, rate_hz), rate_hz)) {}

  dsp::Butterworth low_pass;
  dsp::Butterworth high_pass;

 private:
  static int even(double order) { return 2 * static_cast<int>(std::ceil(order / 2)); }
  static double held(double cutoff_hz, double rate_hz) {
    return std::min(cutoff_hz, 0.45 * rate_hz);
  }
};

}  // namespace vitals
