#include "pipeline/dsp/peaks.h"

namespace vitals::dsp {

std::vector<Index> find_peaks(const Signal& x, double height) {
  std::vector<Index> peaks;
  for (Index i = 1; i + 1 < x.size(); ++i) {
    if (x[i] > height && x[i] > x[i - 1] && x[i] >= x[i + 1]) peaks.push_back(i);
  }
  return peaks;
}

double refine_peak(const Signal& x, Index peak) {
  const auto whole = static_cast<double>(peak);
  if (peak == 0 || peak + 1 == x.size()) return whole;
  const double bend = x[peak - 1] - 2 * x[peak] + x[peak + 1];
  if (bend >= 0) return whole;
  return whole + std::clamp(0.5 * (x[peak - 1] - x[peak + 1]) / bend, -0.5, 0.5);
}

// It has no branch in its loop, since the signs of a fast wave cannot be predicted.
std::vector<double> zero_crossings(const Signal& x, double margin) {
  std::vector<double> crossings(x.size());
  size_t count = 0;
  int side = 0;
  Index latest = 0;  // the first sample past the last change of sign
  for (Index i = 0; i < x.size(); ++i) {
    latest += (i - latest) * static_cast<Index>((x[i] > 0) != (x[std::max<Index>(i - 1, 0)] > 0));
    const int now = static_cast<int>(x[i] > margin) - static_cast<int>(x[i] < -margin);
    crossings[count] = static_cast<double>(latest);
    count += static_cast<size_t>(side * now < 0);
    side = now + side * static_cast<int>(now == 0);
  }
  crossings.resize(count);
  for (double& crossing : crossings) {
    const auto past = static_cast<Index>(crossing);
    crossing -= x[past] / (x[past] - x[past - 1]);
  }
  return crossings;
}

std::vector<Index> turning_points(const Signal& x, double least_swing) {
  std::vector<Index> turns;
  Index top = 0;
  Index bottom = 0;
  int direction = 0;
  for (Index i = 1; i < x.size(); ++i) {
    if (x[i] > x[top]) top = i;
    if (x[i] < x[bottom]) bottom = i;
    if (direction <= 0 && x[i] - x[bottom] > least_swing) {
      turns.push_back(bottom);
      top = i;
      direction = 1;
    } else if (direction >= 0 && x[top] - x[i] > least_swing) {
      turns.push_back(top);
      bottom = i;
      direction = -1;
    }
  }
  if (direction != 0) turns.push_back(direction > 0 ? top : bottom);
  return turns;
}

}  // namespace vitals::dsp
