#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

namespace vitals {

// As std::nth_element. That spends most of its time on mispredicted branches when the values are
// noise, and this has none in its inner loop.
template <class Number>
void select_nth(Number* first, Number* nth, Number* last) {
  constexpr ptrdiff_t few = 4;
  for (auto rounds = 2 * std::bit_width(static_cast<size_t>(last - first));
       rounds > 0 && last - first > few; --rounds) {
    const auto [low, high] = std::minmax(*first, first[(last - first) / 2]);
    const Number pivot = std::max(low, std::min(high, last[-1]));
    const auto move_to_front = [&](auto belongs_there) {
      Number* end = first;
      for (Number* next = first; next < last; ++next) {
        const Number value = std::exchange(*next, *end);
        *end = value;
        end += belongs_there(value);
      }
      return end;
    };
    Number* split = move_to_front([&](Number value) { return value < pivot; });
    if (split == first) {  // the pivot is the least, and may be most of them
      split = move_to_front([&](Number value) { return value <= pivot; });
      if (nth < split) return;
    }
    (nth < split ? last : first) = split;
  }
  std::nth_element(first, nth, last);
}

// The value that has this share of the others below it, if there is any.
inline std::optional<double> quantile_among(std::vector<double> values, double share) {
  if (values.empty()) return std::nullopt;
  const auto rank = static_cast<size_t>(share * static_cast<double>(values.size() - 1));
  select_nth(values.data(), &values[rank], values.data() + values.size());
  return values[rank];
}

}  // namespace vitals
