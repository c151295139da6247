#include "pipeline/dsp/smoothing.h"

#include <algorithm>
#include <limits>

namespace vitals::dsp {
namespace {

constexpr int box_passes = 3;

Signal mirrored(const Signal& x, Index margin) {
  const Index size = x.size();
  Signal padded(size + 2 * margin);
  padded.segment(margin, size) = x;
  for (Index i = 0; i < margin; ++i) {
    const Index folded = i < size ? i : i % (2 * size);
    const Index inward = folded < size ? folded : 2 * size - 1 - folded;
    padded[margin - 1 - i] = x[inward];
    padded[margin + size + i] = x[size - 1 - inward];
  }
  return padded;
}

}  // namespace

// Box filters whose outermost taps have a fractional weight, so that any variance can be met.
Signal smooth(Signal x, double sigma) {
  if (x.size() == 0) return x;
  const double variance = sigma * sigma / box_passes;
  const double r = std::floor(0.5 * std::sqrt(12 * variance + 1) - 0.5);
  const double edge =
      (2 * r + 1) * (variance - r * (r + 1) / 3) / 2 / ((r + 1) * (r + 1) - variance);
  const double scale = 1 / (2 * r + 1 + 2 * edge);
  const auto width = static_cast<Index>(2 * r + 1);
  for (int pass = 0; pass < box_passes; ++pass) {
    const Signal padded = mirrored(x, width / 2 + 1);
    double inner = padded.segment(1, width).sum();
    for (Index i = 0; i < x.size(); ++i) {
      const double ahead = padded[i + width + 1];
      x[i] = scale * (inner + edge * (padded[i] + ahead));
      inner += ahead - padded[i + 1];
    }
  }
  return x;
}

Signal smooth_unevenly(const Signal& x, const Signal& sigmas) {
  const auto radius = static_cast<Index>(std::ceil(2.5 * sigmas.maxCoeff()));
  const Signal padded = mirrored(x, radius);
  // From tap to tap, a Gaussian changes by a ratio that itself changes by a constant ratio.
  Signal ratio = (-0.5 / sigmas.square()).exp();
  const Signal ratio_change = ratio.square();
  Signal weight = Signal::Ones(x.size());
  Signal weights = weight;
  Signal sum = x;
  for (Index tap = 1; tap <= radius; ++tap, ratio *= ratio_change) {
    weight = (weight * ratio).max(1e-30);
    weights += 2 * weight;
    sum +=
        weight * (padded.segment(radius - tap, x.size()) + padded.segment(radius + tap, x.size()));
  }
  return sum / weights;
}

Signal median_filter(const Signal& x, Index radius) {
  const Signal padded = mirrored(x, radius);
  Signal filtered(x.size());
  Signal around(2 * radius + 1);
  for (Index i = 0; i < x.size(); ++i) {
    around = padded.segment(i, around.size());
    std::nth_element(around.begin(), around.begin() + radius, around.end());
    filtered[i] = around[radius];
  }
  return filtered;
}

double quantile(Signal x, double share) {
  const Index rank = std::lround(share * static_cast<double>(x.size() - 1));
  std::nth_element(x.begin(), x.begin() + rank, x.end());
  return x[rank];
}

Signal level_out(const Signal& x, double sigma, double clip) {
  const Signal level = smooth(x.abs(), sigma);
  const double lowest = std::max(0.5 * median(level), std::numeric_limits<double>::min());
  return (x / level.max(lowest)).min(clip).max(-clip);
}

}  // namespace vitals::dsp
