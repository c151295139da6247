#include "pipeline/core/near_miss.h"

#include <algorithm>
#include <cctype>
#include <numeric>

#include <fmt/format.h>

#include "pipeline/core/printable.h"

namespace vitals {
namespace {

constexpr size_t longest_name = 80;

bool same_letter(unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); }

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replaced = diagonal + (same_letter(letter, b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

// A name with its unit left off ("window" for "window_s") is as near as one slip.
size_t distance(std::string_view name, std::string_view candidate) {
  if (candidate.starts_with(std::string(name) + '_')) return 1;
  return edit_distance(name, candidate);
}

}  // namespace

std::string unknown_name(std::string_view what, std::string_view name,
                         const std::vector<std::string>& known) {
  const std::string shown = printable(name.substr(0, longest_name), longest_name);
  name = shown;
  if (known.empty()) return fmt::format("unknown {} '{}'; there are none", what, name);
  const auto nearest = std::ranges::min_element(
      known, {}, [name](const std::string& candidate) { return distance(name, candidate); });
  const size_t slips_allowed = name.size() < 4 ? 1 : std::max<size_t>(2, name.size() / 4);
  if (distance(name, *nearest) <= slips_allowed) {
    return fmt::format("unknown {} '{}'; did you mean '{}'?", what, name, *nearest);
  }
  return fmt::format("unknown {} '{}'; choose from {}", what, name, fmt::join(known, ", "));
}

}  // namespace vitals
