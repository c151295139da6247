#include "pipeline/dsp/smoothing.h"

#include <algorithm>
#include <limits>

#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

constexpr int box_passes = 3;

// Fills `margin` places on either side of `size` samples with their reflections.
void reflect(double* first, Index size, Index margin) {
  // Past a whole reflection comes the reflection of that one.
  for (Index done = 0; done < margin; done += size) {
    double* const start = first - done;
    double* const end = first + size + done;
    for (Index i = 0; i < std::min(size, margin - done); ++i) {
      start[-1 - i] = start[i];
      end[i] = end[-1 - i];
    }
  }
}

Signal mirrored(const Signal& x, Index margin) {
  Signal padded(x.size() + 2 * margin);
  padded.segment(margin, x.size()) = x;
  reflect(padded.data() + margin, x.size(), margin);
  return padded;
}

// A box filter whose outermost taps have a fractional weight, so that any variance can be met.
struct Box {
  explicit Box(double variance) {
    const double r = std::floor(0.5 * std::sqrt(12 * variance + 1) - 0.5);
    edge = (2 * r + 1) * (variance - r * (r + 1) / 3) / 2 / ((r + 1) * (r + 1) - variance);
    scale = 1 / (2 * r + 1 + 2 * edge);
    reach = static_cast<Index>(r) + 1;
  }

  Index reach;  // of the outermost taps
  double edge;
  double scale;
};

// Lanes work on the taps of four samples at once, which pays while there are few.
VITALS_VECTORISED Index filter_by_taps(const Box box, const double* in, double* out, Index size) {
  Index i = 0;
  for (; i + lane_count <= size; i += lane_count) {
    Lanes sum = box.edge * (lanes_at(in + i - box.reach) + lanes_at(in + i + box.reach));
    for (Index tap = 1 - box.reach; tap < box.reach; ++tap) sum += lanes_at(in + i + tap);
    lanes_at(out + i) = box.scale * sum;
  }
  return i;
}

// `in` must have a margin as wide as the reach.
void filter(const Box box, const double* in, double* out, Index size) {
  constexpr Index few_taps_reach = 4;
  Index i = box.reach <= few_taps_reach ? filter_by_taps(box, in, out, size) : 0;
  if (i == size) return;
  // Two samples a round, so that the running sum waits for only one addition in two.
  double inner = Eigen::Map<const Signal>(in + i + 1 - box.reach, 2 * box.reach - 1).sum();
  const double* const ahead = in + box.reach;
  const double* const behind = in - box.reach;
  for (; i + 1 < size; i += 2) {
    const Eigen::Array2d front(ahead + i);
    const Eigen::Array2d change = front - Eigen::Array2d(behind + i + 1);
    Eigen::Array2d::Map(out + i) = box.scale * (Eigen::Array2d(inner, inner + change[0]) +
                                                box.edge * (Eigen::Array2d(behind + i) + front));
    inner += change.sum();
  }
  if (i < size) out[i] = box.scale * (inner + box.edge * (behind[i] + ahead[i]));
}

}  // namespace

Signal smooth(Signal x, double sigma) {
  const Index size = x.size();
  if (size == 0) return x;
  const Box box(sigma * sigma / box_passes);
  Signal room(2 * (size + 2 * box.reach));
  room.segment(box.reach, size) = x;
  double* in = room.data() + box.reach;
  double* out = in + room.size() / 2;
  for (int pass = 1; pass <= box_passes; ++pass, std::swap(in, out)) {
    reflect(in, size, box.reach);
    filter(box, in, pass < box_passes ? out : x.data(), size);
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

Signal decimate(const Signal& x, Index step) {
  if (step == 1) return x;
  const Signal blurred = smooth(x, 0.45 * static_cast<double>(step));
  return blurred(Eigen::lastN(x.size() / step, step));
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
  // The median is slow to find, and makes no difference unless the level falls below half of it.
  const bool has_dip = 2 * (level > 2 * level.minCoeff()).count() >= level.size();
  const double usual = has_dip ? median(level) : 0;
  const double lowest = std::max(0.5 * usual, std::numeric_limits<double>::min());
  return (x / level.max(lowest)).min(clip).max(-clip);
}

}  // namespace vitals::dsp
