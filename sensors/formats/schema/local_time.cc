#include "sensors/formats/schema/local_time.h"

#include <absl/time/time.h>
#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals {
namespace {

absl::CivilSecond clock_at(WallTime time) {
  return absl::ToCivilSecond(absl::FromChrono(time), absl::LocalTimeZone());
}

WallTime time_at(absl::CivilSecond clock) {
  return absl::ToChronoTime(absl::FromCivil(clock, absl::LocalTimeZone()));
}

}  // namespace

std::string local_date(WallTime time) {
  return absl::FormatCivilTime(absl::CivilDay(clock_at(time)));
}

std::string night_holding(WallTime time) {
  return absl::FormatCivilTime(
      absl::CivilDay(absl::CivilHour(clock_at(time)) - night_ends_at.count()));
}

WallTime days_before(WallTime time, int days) {
  constexpr int64_t day_s = 86400;
  return time_at(clock_at(time) - days * day_s);
}

WallSpan night_of(const std::string& date, const std::string& field) {
  constexpr int first_hour = 20;
  absl::CivilDay day;
  if (!absl::ParseCivilTime(date, &day) || day.year() < 1971 || day.year() > 2099) {
    throw invalid_argument(
        fmt::format("'{}' is not a date; give the day on which the night began, such as 2026-03-01",
                    printable(date)),
        field);
  }
  return {time_at(absl::CivilHour(day) + first_hour),
          time_at(absl::CivilHour(day + 1) + night_ends_at.count())};
}

void add_local_offsets(v1::NightReport& report) {
  const absl::TimeZone zone = absl::LocalTimeZone();
  const absl::Time end = absl::FromUnixSeconds(report.end_time().seconds());
  absl::Time from = absl::FromUnixSeconds(report.start_time().seconds());
  do {
    v1::NightReport::UtcOffset& added = *report.add_utc_offsets();
    added.mutable_start_time()->set_seconds(absl::ToUnixSeconds(from));
    added.set_offset_s(zone.At(from).offset);
    absl::TimeZone::CivilTransition change;
    from = zone.NextTransition(from, &change) ? zone.At(change.to).trans : end;
  } while (from < end);
}

}  // namespace vitals
