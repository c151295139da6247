#include "pipeline/beds/daily_hours.h"

#include <charconv>
#include <optional>

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr std::chrono::days one_day{1};

std::optional<unsigned> number_in(std::string_view digits) {
  unsigned number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
  if (error != std::errc() || end != digits.end() || digits.size() > 2) return std::nullopt;
  return number;
}

std::optional<std::chrono::minutes> time_of_day_in(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos || text.size() - colon != 3) return std::nullopt;
  const auto hour = number_in(text.substr(0, colon));
  const auto minute = number_in(text.substr(colon + 1));
  if (!hour || !minute || *minute >= 60) return std::nullopt;
  const auto time = std::chrono::hours(*hour) + std::chrono::minutes(*minute);
  return time <= one_day ? std::optional(time) : std::nullopt;
}

std::string as_on_a_clock(std::chrono::minutes time) {
  return fmt::format("{:02}:{:02}", time.count() / 60, time.count() % 60);
}

}  // namespace

DailyHours DailyHours::parse(std::string_view text, const std::string& field) {
  if (text.empty()) return {};
  const size_t dash = text.find('-');
  const auto from = time_of_day_in(text.substr(0, dash));
  const auto until = time_of_day_in(dash == std::string_view::npos ? "" : text.substr(dash + 1));
  if (from && until && *from != *until) return {*from % one_day, *until % one_day};
  throw invalid_argument(
      "give two different times of day on the 24-hour clock, such as 22:00-06:00, or nothing for "
      "all day",
      field);
}

bool DailyHours::contains(WallTime time, std::chrono::seconds utc_offset) const {
  const WallTime local = time + utc_offset;
  const auto since_midnight = local - std::chrono::floor<std::chrono::days>(local);
  if (from < until) return since_midnight >= from && since_midnight < until;
  return since_midnight >= from || since_midnight < until;
}

std::string DailyHours::to_string() const {
  return is_all_day() ? "" : as_on_a_clock(from) + "-" + as_on_a_clock(until);
}

}  // namespace vitals
