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

double Butterworth::Section::filter(double x) {
  const double y = b0 * x + state1;
  state1 = (b1 * x + state2) - a1 * y;
  state2 = b2 * x - a2 * y;
  return y;
}

double Butterworth::operator()(double x) {
  for (Section& section : sections_) x = section.filter(x);
  return x;
}

// Two sections at a time, whose copies stay in registers and work side by side.
Signal Butterworth::both_ways(Signal x) const {
  const auto at_rest = [this](size_t index) {
    Section section = index < sections_.size() ? sections_[index] : Section{1, 0, 0, 0, 0};
    section.state1 = section.state2 = 0;
    return section;
  };
  for (int pass = 0; pass < 2; ++pass) {
    for (size_t index = 0; index < sections_.size(); index += 2) {
      Section first = at_rest(index);
      Section second = at_rest(index + 1);
      for (double& sample : x) sample = second.filter(first.filter(sample));
    }
    x.reverseInPlace();
  }
  return x;
}

}  // namespace vitals::dsp
