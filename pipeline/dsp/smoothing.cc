#include "pipeline/dsp/smoothing.h"

#include <algorithm>
#include <array>
#include <limits>

#include "pipeline/core/selection.h"
#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

constexpr int box_passes = 3;

// Fills `margin` places on either side of `size` samples with their reflections.
[[gnu::always_inline]] inline void reflect(double* first, Index size, Index margin) {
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

// These two fill whole lanes, and so read and write a little past `size`. `in` must have a margin
// as wide as the reach. Adding up the taps pays while there are few.
[[gnu::always_inline]] inline void filter_by_taps(const Box box, const double* in, double* out,
                                                  Index size) {
  for (Index i = 0; i < size; i += lane_count) {
    Lanes sum = box.edge * (lanes_at(in + i - box.reach) + lanes_at(in + i + box.reach));
    for (Index tap = 1 - box.reach; tap < box.reach; ++tap) sum += lanes_at(in + i + tap);
    lanes_at(out + i) = box.scale * sum;
  }
}

[[gnu::always_inline]] inline void filter_by_running_sum(const Box box, const double* in,
                                                         double* out, Index size) {
  Lanes inner{};
  for (Index tap = 1 - box.reach; tap < box.reach; ++tap) inner += lanes_at(in + tap);
  for (Index i = 0; i < size; i += lane_count) {
    const double* const ahead = in + i + box.reach;
    const double* const behind = in + i - box.reach;
    lanes_at(out + i) = box.scale * (inner + box.edge * (lanes_at(behind) + lanes_at(ahead)));
    inner +=
        ((lanes_at(ahead) - lanes_at(behind + 1)) + (lanes_at(ahead + 1) - lanes_at(behind + 2))) +
        ((lanes_at(ahead + 2) - lanes_at(behind + 3)) +
         (lanes_at(ahead + 3) - lanes_at(behind + 4)));
  }
}

constexpr Index overrun = Index{2} * lane_count;

// Returns which of the two holds the result.
VITALS_VECTORISED const double* filter_in_passes(const Box box, double* in, double* out,
                                                 Index size) {
  constexpr Index few_taps_reach = 3;
  for (int pass = 0; pass < box_passes; ++pass, std::swap(in, out)) {
    reflect(in, size, box.reach);
    std::fill_n(in + size + box.reach, overrun, 0.0);
    if (box.reach <= few_taps_reach) {
      filter_by_taps(box, in, out, size);
    } else {
      filter_by_running_sum(box, in, out, size);
    }
  }
  return in;
}

}  // namespace

Signal smooth(Signal x, double sigma) {
  const Index size = x.size();
  if (size == 0) return x;
  const Box box(sigma * sigma / box_passes);
  const Index each = size + 2 * box.reach + overrun;
  // It is called hundreds of times a second, mostly on short signals.
  std::array<double, 2048> on_stack;  // NOLINT(*-member-init)
  Signal on_heap(2 * each > std::ssize(on_stack) ? 2 * each : 0);
  double* const in = (on_heap.size() > 0 ? on_heap.data() : on_stack.data()) + box.reach;
  std::copy_n(x.data(), size, in);
  std::copy_n(filter_in_passes(box, in, in + each, size), size, x.data());
  return x;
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
  select_nth(x.data(), x.data() + rank, x.data() + x.size());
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
