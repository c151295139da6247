#include "pipeline/dsp/smoothing.h"

#include <algorithm>
#include <array>
#include <limits>

#include "pipeline/dsp/lanes.h"
#include "pipeline/dsp/ranks.h"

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

constexpr Index few_taps_reach = 3;

// All the passes as one filter, which pays while it has few taps. These two fill whole lanes, and
// so read and write a little past `size`. `in` must have a margin as wide as the filter.
template <Index reach>
[[gnu::always_inline]] inline void filter_by_taps(const Box box, const double* in, double* out,
                                                  Index size) {
  constexpr Index radius = box_passes * reach;
  std::array<double, radius + 1> taps{1};
#pragma GCC unroll 3
  for (Index pass = 1; pass <= box_passes; ++pass) {
    // The first half of them. Going backwards, each needs only those that are not yet changed.
#pragma GCC unroll 10
    for (Index i = radius; i >= 0; --i) {
      double sum = box.edge * (taps[i] + (i >= 2 * reach ? taps[i - 2 * reach] : 0));
#pragma GCC unroll 6
      for (Index back = 1; back < 2 * reach && back <= i; ++back) sum += taps[i - back];
      taps[i] = box.scale * sum;
    }
  }
  for (Index i = 0; i < size; i += lane_count) {
    Lanes sum = taps[radius] * lanes_at(in + i);
#pragma GCC unroll 9
    for (Index k = 1; k <= radius; ++k)
      sum += taps[radius - k] * (lanes_at(in + i - k) + lanes_at(in + i + k));
    lanes_at(out + i) = sum;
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
    Lanes change = lanes_at(ahead) - lanes_at(behind + 1);
#pragma GCC unroll 4
    for (Index k = 1; k < lane_count; ++k) change += lanes_at(ahead + k) - lanes_at(behind + k + 1);
    inner += change;
  }
}

constexpr Index overrun = Index{2} * lane_count;

// Returns which of the two holds the result.
VITALS_VECTORISED const double* filter_in_passes(const Box box, double* in, double* out,
                                                 Index size) {
  if (box.reach <= few_taps_reach) {
    reflect(in, size, box_passes * box.reach);
    std::fill_n(in + size + box_passes * box.reach, overrun, 0.0);
    if (box.reach == 1) filter_by_taps<1>(box, in, out, size);
    if (box.reach == 2) filter_by_taps<2>(box, in, out, size);
    if (box.reach == 3) filter_by_taps<3>(box, in, out, size);
    return out;
  }
  for (int pass = 0; pass < box_passes; ++pass, std::swap(in, out)) {
    reflect(in, size, box.reach);
    std::fill_n(in + size + box.reach, overrun, 0.0);
    filter_by_running_sum(box, in, out, size);
  }
  return in;
}

constexpr Index side_by_side = Quartet::ColsAtCompileTime;

// The row that a mirrored signal has at any place.
[[gnu::always_inline]] inline Index mirrored_row(Index place, Index rows) {
  while (place < 0 || place >= rows) place = place < 0 ? -1 - place : 2 * rows - 1 - place;
  return place;
}

// Each signal has a lane of its own, so a running sum takes one step for all of them.
[[gnu::always_inline]] inline void filter_rows(const Box box, const double* in, double* out,
                                               Index rows) {
  const auto row_at = [&](Index place) { return in + side_by_side * mirrored_row(place, rows); };
  Lanes inner{};
  for (Index tap = 1 - box.reach; tap < box.reach; ++tap) inner += lanes_at(row_at(tap));
  Lanes behind = lanes_at(row_at(-box.reach));
  const auto step = [&](Index row, const double* leaving,
                        const double* entering) __attribute__((always_inline)) {
    const Lanes ahead = lanes_at(entering);
    lanes_at(out + side_by_side * row) = box.scale * (inner + box.edge * (behind + ahead));
    behind = lanes_at(leaving);
    inner += ahead - behind;
  };
  Index row = 0;
  for (; row < std::min(box.reach, rows); ++row)
    step(row, row_at(row + 1 - box.reach), row_at(row + box.reach));
  for (; row + box.reach < rows; ++row)
    step(row, in + side_by_side * (row + 1 - box.reach), in + side_by_side * (row + box.reach));
  for (; row < rows; ++row) step(row, row_at(row + 1 - box.reach), row_at(row + box.reach));
}

VITALS_VECTORISED void filter_quartet(const Box box, const double* in, double* spare, double* out,
                                      Index rows) {
  static_assert(box_passes == 3);
  for (Index first = 0; first < side_by_side; first += lane_count) {
    filter_rows(box, in + first, out + first, rows);
    filter_rows(box, out + first, spare + first, rows);
    filter_rows(box, spare + first, out + first, rows);
  }
}

// Memory that is on the stack while it is small, since smoothing is done hundreds of times a
// second, mostly on short signals.
class Scratch {
 public:
  explicit Scratch(Index size)
      : on_heap_(size > on_stack_size ? size : 0) {}  // NOLINT(*-member-init)
  double* data() { return on_heap_.size() > 0 ? on_heap_.data() : on_stack_.data(); }

 private:
  static constexpr Index on_stack_size = 2048;

  alignas(vector_bytes) std::array<double, on_stack_size> on_stack_;
  Signal on_heap_;
};

template <class Use>
void with_smoothed(const Signal& x, double sigma, Use use) {
  const Index size = x.size();
  if (size == 0) return;
  const Box box(sigma * sigma / box_passes);
  const Index margin = std::max(box.reach, box_passes * few_taps_reach);
  const Index each = size + 2 * margin + overrun;
  Scratch scratch(2 * each);
  double* const in = scratch.data() + margin;
  std::copy_n(x.data(), size, in);
  use(Signal::Map(filter_in_passes(box, in, in + each, size), size));
}

// What level_out() divides by, at the least.
double lowest_level(const Signal& level) {
  // The median is slow to find, and makes no difference unless the level falls below half of it.
  const bool has_dip = 2 * (level > 2 * level.minCoeff()).count() >= level.size();
  return std::max(has_dip ? median(level) / 2 : 0, std::numeric_limits<double>::min());
}

}  // namespace

Signal smooth(Signal x, double sigma) {
  with_smoothed(x, sigma,
                [&](const auto& smoothed) { std::copy_n(smoothed.data(), x.size(), x.data()); });
  return x;
}

Signal sharpen(Signal x, double sigma) {
  with_smoothed(x, sigma, [&](const auto& smoothed) { x -= smoothed; });
  return x;
}

Quartet smooth_each(const Quartet& x, double sigma) {
  Quartet smoothed(x.rows(), side_by_side);
  if (x.rows() == 0) return smoothed;
  Scratch spare(x.size());
  filter_quartet(Box(sigma * sigma / box_passes), x.data(), spare.data(), smoothed.data(),
                 x.rows());
  return smoothed;
}

Quartet sharpen_each(const Quartet& x, double sigma) {
  Quartet rest = smooth_each(x, sigma);
  rest = x - rest;
  return rest;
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

double quantile(const Signal& x, double share) {
  return nth_least(x, std::lround(share * static_cast<double>(x.size() - 1)));
}

Signal level_out(const Signal& x, double sigma, double clip) {
  const Signal level = smooth(x.abs(), sigma);
  return (x / level.max(lowest_level(level))).min(clip).max(-clip);
}

Quartet level_out_each(const Quartet& x, double sigma, double clip) {
  Quartet level = smooth_each(x.abs(), sigma);
  for (auto column : level.colwise()) column = column.max(lowest_level(column));
  return (x / level).min(clip).max(-clip);
}

}  // namespace vitals::dsp
