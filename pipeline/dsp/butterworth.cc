#include "pipeline/dsp/butterworth.h"

namespace vitals::dsp {

Butterworth::Butterworth(int order, double cutoff_hz, double rate_hz, bool passes_high) {
  const double k = std::tan(std::numbers::pi * cutoff_hz / rate_hz);
  for (int pair = 0; pair < order / 2; ++pair) {
    const double damping = 2 * std::sin(std::numbers::pi * (2 * pair + 1) / (2 * order));
    const double a0 = 1 + damping * k + k * k;
    const double gain = (passes_high ? 1 : k * k) / a0;
    sections_.push_back({gain, (passes_high ? -2 : 2) * gain, gain, 2 * (k * k - 1) / a0,
                         (1 - damping * k + k * k) / a0});
  }
}

Butterworth Butterworth::low_pass(int order, double cutoff_hz, double rate_hz) {
  return {order, cutoff_hz, rate_hz, false};
}

Butterworth Butterworth::high_pass(int order, double cutoff_hz, double rate_hz) {
  return {order, cutoff_hz, rate_hz, true};
}

double Butterworth::operator()(double x) {
  for (Section& s : sections_) {
    const double y = s.b0 * x + s.state1;
    s.state1 = s.b1 * x - s.a1 * y + s.state2;
    s.state2 = s.b2 * x - s.a2 * y;
    x = y;
  }
  return x;
}

Signal Butterworth::both_ways(Signal x) const {
  for (int pass = 0; pass < 2; ++pass) {
    Butterworth filter = *this;
    for (Section& section : filter.sections_) section.state1 = section.state2 = 0;
    for (double& sample : x) sample = filter(sample);
    x.reverseInPlace();
  }
  return x;
}

}  // namespace vitals::dsp
