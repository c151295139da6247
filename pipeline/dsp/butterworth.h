#pragma once

#include <vector>

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// A Butterworth filter as second-order sections, which stay stable at any order and cut-off.
class Butterworth {
 public:
  // `order` must be even, and the cut-off below half the rate.
  static Butterworth low_pass(int order, double cutoff_hz, double rate_hz);
  static Butterworth high_pass(int order, double cutoff_hz, double rate_hz);

  // Filters the next sample.
  double operator()(double x);
  // Filters a whole signal forwards, then backwards, each time from rest: no delay.
  Signal both_ways(Signal x) const;

 private:
  struct Section {
    double b0, b1, b2, a1, a2;
    double state1 = 0;
    double state2 = 0;

    double filter(double x);
  };

  Butterworth(int order, double cutoff_hz, double rate_hz, bool passes_high);

  std::vector<Section> sections_;
};

}  // namespace vitals::dsp
