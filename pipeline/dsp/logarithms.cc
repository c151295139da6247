#include "pipeline/dsp/logarithms.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

using BitLanes [[gnu::vector_size(sizeof(Lanes))]] = uint64_t;

constexpr int fraction_bits = 52;
constexpr uint64_t exponent_bias = 1023;
// Added to a small whole number, it leaves that number in the lowest bits.
constexpr double whole_shift = 0x1.8p52;

// x = m 2^e with m near 1, and log m = 2 atanh((m - 1) / (m + 1)).
[[gnu::always_inline]] inline void take_log(double* first_lane) {
  constexpr auto to_nearest =
      std::bit_cast<uint64_t>(1.0) - std::bit_cast<uint64_t>(std::numbers::sqrt2 / 2);
  const Lanes x = lanes_at(first_lane);
  const BitLanes biased = (reinterpret_cast<BitLanes>(x) + to_nearest) >> fraction_bits;
  const auto m = reinterpret_cast<Lanes>(reinterpret_cast<BitLanes>(x) -
                                         ((biased - exponent_bias) << fraction_bits));
  const Lanes e = reinterpret_cast<Lanes>(biased + std::bit_cast<uint64_t>(whole_shift)) -
                  (whole_shift + exponent_bias);
  const Lanes t = (m - 1) / (m + 1);
  const Lanes s = t * t;
  const Lanes series = 2 + s * (2.0 / 3 + s * (2.0 / 5 + s * (2.0 / 7 + s * (2.0 / 9))));
  lanes_at(first_lane) = e * std::numbers::ln2 + t * series + 0 * x;
}

// x = e log 2 + r with e whole and r small.
[[gnu::always_inline]] inline void take_exp(double* first_lane) {
  const Lanes x = lanes_at(first_lane);
  const Lanes shifted = x * std::numbers::log2e + whole_shift;
  const Lanes r = x - (shifted - whole_shift) * std::numbers::ln2;
  const Lanes tail = 1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040)));
  const Lanes series = 1 + r * (1 + r * (0.5 + r * (1.0 / 6 + r * tail)));
  lanes_at(first_lane) =
      series * reinterpret_cast<Lanes>((reinterpret_cast<BitLanes>(shifted) + exponent_bias)
                                       << fraction_bits);
}

template <void (*change)(double*)>
[[gnu::always_inline]] inline void change_each(Signal& x) {
  const Index whole = x.size() / lane_count * lane_count;
  double* const first = x.data();
  for (Index i = 0; i < whole; i += lane_count) change(first + i);
  std::array<double, lane_count> rest{};
  rest.fill(1);
  std::copy(first + whole, first + x.size(), rest.begin());
  change(rest.data());
  std::copy_n(rest.begin(), x.size() - whole, first + whole);
}

VITALS_VECTORISED void take_logs(Signal& x) { change_each<take_log>(x); }
VITALS_VECTORISED void take_exps(Signal& x) { change_each<take_exp>(x); }

}  // namespace

Signal rough_log(Signal x) {
  take_logs(x);
  return x;
}

Signal rough_exp(Signal x) {
  constexpr double widest = 706;
  x = x.max(-widest).min(widest);
  take_exps(x);
  return x;
}

}  // namespace vitals::dsp
