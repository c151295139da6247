#include "pipeline/dsp/ranks.h"

#include <bit>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "pipeline/core/selection.h"
#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

// Of two positive numbers, about their geometric mean, since powers span many decades.
template <class Number>
[[gnu::always_inline]] inline Number between(Number low, Number high) {
  using Bits = std::conditional_t<sizeof(Number) == sizeof(uint64_t), uint64_t, uint32_t>;
  if (!(low > 0)) return low + (high - low) / (low == 0 ? 4 : 2);
  return std::bit_cast<Number>(
      static_cast<Bits>((std::bit_cast<Bits>(low) + std::bit_cast<Bits>(high)) / 2));
}

// A limit up to which there are exactly `count` values, or NaN if ties or NaNs prevent that.
// Counting is done in lanes and moves nothing, so halving the range beats partitioning it.
template <class Number>
[[gnu::always_inline]] inline Number bisect(const Number* x, Index size, Index count, Number low,
                                            Number high) {
  constexpr Index lanes = vector_bytes / sizeof(Number);
  constexpr int most_rounds = 18;
  const Index whole = size / lanes * lanes;
  for (int round = 0; round < most_rounds; ++round) {
    const Number limit = between(low, high);
    decltype(lanes_at(x) <= limit) counts{};
    for (Index i = 0; i < whole; i += lanes) counts -= lanes_at(x + i) <= limit;
    Index below = 0;
#pragma GCC unroll 8
    for (Index lane = 0; lane < lanes; ++lane) below += counts[lane];
    for (Index i = whole; i < size; ++i) below += static_cast<Index>(x[i] <= limit);
    if (below == count) return limit;
    low = below < count ? limit : low;
    high = below < count ? high : limit;
  }
  return std::numeric_limits<Number>::quiet_NaN();
}

VITALS_VECTORISED double nth_by_bisection(const double* x, Index size, Index rank, double low,
                                          double high) {
  const double limit = bisect(x, size, rank + 1, low, high);
  if (std::isnan(limit)) return limit;
  Lanes greatest = Lanes{} + low;
  Index i = 0;
  for (; i + lane_count <= size; i += lane_count) {
    const Lanes next = lanes_at(x + i) <= limit ? lanes_at(x + i) : Lanes{} + low;
    greatest = next > greatest ? next : greatest;
  }
  double nth = low;
  for (Index lane = 0; lane < lane_count; ++lane) nth = std::max<double>(nth, greatest[lane]);
  for (; i < size; ++i) nth = std::max(nth, x[i] <= limit ? x[i] : low);
  return nth;
}

VITALS_VECTORISED float sum_by_bisection(const float* x, Index size, Index count, float low,
                                         float high) {
  const float limit = bisect(x, size, count, low, high);
  if (std::isnan(limit)) return limit;
  FloatLanes sums{};
  Index i = 0;
  for (; i + float_lane_count <= size; i += float_lane_count)
    sums += lanes_at(x + i) <= limit ? lanes_at(x + i) : FloatLanes{};
  float sum = sum_of(sums);
  for (; i < size; ++i) sum += x[i] <= limit ? x[i] : 0;
  return sum;
}

}  // namespace

double nth_least(const Signal& x, Index rank) {
  constexpr Index few = 24;
  if (x.size() > few) {
    const double nth = nth_by_bisection(x.data(), x.size(), rank, x.minCoeff(), x.maxCoeff());
    if (!std::isnan(nth)) return nth;
  }
  Signal moved = x;
  select_nth(moved.data(), moved.data() + rank, moved.data() + moved.size());
  return moved[rank];
}

float mean_of_least(const Eigen::ArrayXf& x, Index count) {
  const float sum = sum_by_bisection(x.data(), x.size(), count, x.minCoeff(), x.maxCoeff());
  if (!std::isnan(sum)) return sum / static_cast<float>(count);
  Eigen::ArrayXf moved = x;
  select_nth(moved.data(), moved.data() + count - 1, moved.data() + moved.size());
  return moved.head(count).mean();
}

}  // namespace vitals::dsp
