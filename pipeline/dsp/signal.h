#pragma once

#include <cmath>
#include <numbers>

#include <Eigen/Core>

namespace vitals::dsp {

using Signal = Eigen::ArrayXd;
using ComplexSignal = Eigen::ArrayXcd;
using Eigen::Index;

inline constexpr double two_pi = 2 * std::numbers::pi;

inline Index samples_in(double seconds, double rate_hz) { return std::lround(seconds * rate_hz); }

// One sample shorter than `x`.
inline Signal differences(const Signal& x) { return x.tail(x.size() - 1) - x.head(x.size() - 1); }

// Whether `now`, which ends `advance` samples after `before`, runs against it where they overlap.
inline bool is_upside_down(const Signal& now, const Signal& before, Index advance) {
  const Index shared = std::min(before.size(), now.size() - advance);
  if (shared < 2) return false;
  const auto old = before.tail(shared);
  return ((old - old.mean()) * now.tail(shared + advance).head(shared)).sum() < 0;
}

// The value at a fractional index, which is clamped to the signal.
inline double interpolate(const Signal& x, double index) {
  index = std::clamp(index, 0.0, static_cast<double>(x.size() - 1));
  const auto low = static_cast<Index>(index);
  const Index high = std::min(low + 1, x.size() - 1);
  return x[low] + (x[high] - x[low]) * (index - static_cast<double>(low));
}

}  // namespace vitals::dsp
