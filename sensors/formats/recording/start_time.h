#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace vitals {

// When a file starts, on the clock that it was stamped with. A date without a zone counts as UTC,
// so it reads back as it was written.
struct StartTime {
  long double time_s = 0;
  bool is_wall_time = false;  // a date or a time of day, not seconds since some start

  // A time of day alone falls on the first day of 1970.
  bool has_date() const { return is_wall_time && (time_s >= 2 * 86'400 || time_s < -86'400); }
};

// Three whole numbers with marks between them, such as "25/4/1989". Empty if there is no such day.
enum class DateOrder { day_first, year_first };
std::optional<std::chrono::year_month_day> parse_date(std::string_view text, DateOrder order);

// `time` is such as "13:05:00.25", "13.05.00" or "5:00", the last of which is minutes and seconds.
// Empty if it is none of these.
std::optional<StartTime> start_at(std::optional<std::chrono::year_month_day> date,
                                  std::string_view time);

}  // namespace vitals
