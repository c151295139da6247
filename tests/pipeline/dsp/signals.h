#pragma once

#include <random>
#include <vector>

#include <gmock/gmock.h>

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// 0, 1, 2...
inline Signal counting(Index size) {
  return Signal::LinSpaced(size, 0, static_cast<double>(size - 1));
}

// The input of every value that comes from SciPy 1.10:
//   i = numpy.arange(200); x = numpy.sin(0.3 * i) + 0.5 * numpy.cos(0.011 * i * i)
inline Signal tone_and_chirp() {
  const Signal i = counting(200);
  return (0.3 * i).sin() + 0.5 * (0.011 * i * i).cos();
}

inline Signal white_noise(Index size, unsigned seed) {
  std::mt19937 random(seed);
  std::normal_distribution<double> normal;
  return Signal::NullaryExpr(size, [&] { return normal(random); });
}

inline std::vector<double> picked(const Signal& x, const std::vector<Index>& at = {0, 7, 60, 199}) {
  const Signal values = x(at);
  return {values.begin(), values.end()};
}

inline auto all_near(const std::vector<double>& expected, double tolerance = 1e-9) {
  return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

}  // namespace vitals::dsp
