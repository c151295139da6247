#pragma once

#include <algorithm>
#include <optional>
#include <vector>

namespace vitals {

// The value that has this share of the others below it, if there is any.
inline std::optional<double> quantile_among(std::vector<double> values, double share) {
  if (values.empty()) return std::nullopt;
  const auto rank = static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, values.begin() + rank);
  return values[rank];
}

}  // namespace vitals
