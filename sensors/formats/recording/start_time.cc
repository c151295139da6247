#include "sensors/formats/recording/start_time.h"

#include <algorithm>
#include <utility>

#include "sensors/formats/recording/header_text.h"

namespace vitals {

std::optional<std::chrono::year_month_day> parse_date(std::string_view text, DateOrder order) {
  constexpr std::string_view marks = "./-:";
  int day = number_in<int>(take_until(text, marks)).value_or(-1);
  const int month = number_in<int>(take_until(text, marks)).value_or(-1);
  int year = number_in<int>(text).value_or(-1);
  if (order == DateOrder::year_first) std::swap(day, year);
  if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
    return std::nullopt;
  }
  const auto date = std::chrono::year(year) / month / day;
  return date.ok() ? std::optional(date) : std::nullopt;
}

std::optional<StartTime> start_at(std::optional<std::chrono::year_month_day> date,
                                  std::string_view time) {
  const bool has_hours = std::ranges::count(time, ':') != 1;
  const auto hours = has_hours ? number_in<unsigned>(take_until(time, ":.")) : 0;
  const auto minutes = number_in<unsigned>(take_until(time, ":."));
  const auto seconds = number_in<double>(time);
  if (!hours || !minutes || !seconds || *hours > 23 || *minutes > 59 || *seconds < 0 ||
      *seconds >= 61) {
    return std::nullopt;
  }
  const long double days = date ? std::chrono::sys_days(*date).time_since_epoch().count() : 0;
  return StartTime{days * 86'400 + *hours * 3600 + *minutes * 60 + *seconds, true};
}

}  // namespace vitals
