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

std::vector<double> zero_crossings(const Signal& x, double margin) {
  std::vector<double> crossings;
  double side = 0;
  double latest = 0;
  for (Index i = 0; i < x.size(); ++i) {
    if (i > 0 && (x[i] > 0) != (x[i - 1] > 0)) {
      latest = static_cast<double>(i) - x[i] / (x[i] - x[i - 1]);
    }
    if (std::abs(x[i]) <= margin) continue;
    if (side * x[i] < 0) crossings.push_back(latest);
    side = x[i];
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
