#include "clients/report/night_clock.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>

#include <fmt/chrono.h>

#include "clients/report/words.h"

namespace vitals::report {
namespace {

constexpr int64_t day_s = 86400;
constexpr double most_ticks = 13;
constexpr std::array<int64_t, 13> tick_steps_s{5,    10,   30,   60,    120,   300,  600,
                                               1800, 3600, 7200, 21600, 43200, day_s};

std::tm calendar_of(int64_t local_s) { return fmt::gmtime(static_cast<std::time_t>(local_s)); }

std::string day_words(int64_t local_s, bool with_year) {
  const std::tm day = calendar_of(local_s);
  return fmt::format("{0:%a} {1} {0:%b}", day, day.tm_mday) +
         (with_year ? fmt::format(" {:%Y}", day) : "");
}

std::string zone_words(int32_t ahead_s) {
  const int minutes = std::abs(ahead_s) / 60;
  return fmt::format("UTC{}{}", ahead_s < 0 ? '-' : '+', minutes / 60) +
         (minutes % 60 == 0 ? "" : fmt::format(":{:02}", minutes % 60));
}

}  // namespace

NightClock::NightClock(const v1::NightReport& report)
    : has_date_(!report.night().empty()),
      start_(report.start_time()),
      length_s_(std::max(0.0, at_s(report.end_time()))) {
  if (!has_date_) return;
  for (const auto& offset : report.utc_offsets()) {
    offsets_.push_back({at_s(offset.start_time()), offset.offset_s()});
  }
}

double NightClock::at_s(const google::protobuf::Timestamp& time) const {
  return static_cast<double>(time.seconds()) - static_cast<double>(start_.seconds()) +
         (time.nanos() - start_.nanos()) / 1e9;
}

int32_t NightClock::ahead_s(double at_s) const {
  int32_t ahead = offsets_.empty() ? 0 : offsets_.front().ahead_s;
  for (const Offset& offset : offsets_) {
    if (offset.from_s <= at_s) ahead = offset.ahead_s;
  }
  return ahead;
}

int64_t NightClock::local_s(double at_s) const {
  constexpr double rounding_s = 1e-6;
  if (!has_date_) return static_cast<int64_t>(std::max(0.0, at_s) + rounding_s);
  return start_.seconds() + ahead_s(at_s) +
         static_cast<int64_t>(std::floor(at_s + start_.nanos() / 1e9 + rounding_s));
}

std::string NightClock::zone_if_repeated(double at_s) const {
  for (size_t i = 1; i < offsets_.size(); ++i) {
    const double back_s = offsets_[i - 1].ahead_s - offsets_[i].ahead_s;
    const double since_s = at_s - offsets_[i].from_s;
    if (since_s >= -back_s && since_s < back_s) return zone_words(ahead_s(at_s));
  }
  return "";
}

std::string NightClock::time_of_day(double at_s, bool with_seconds) const {
  const int64_t local = local_s(at_s);
  if (!has_date_) return fmt::format("{}:{:02}:{:02}", local / 3600, local / 60 % 60, local % 60);
  const std::tm time = calendar_of(local);
  return with_seconds ? fmt::format("{:%H:%M:%S}", time) : fmt::format("{:%H:%M}", time);
}

std::string NightClock::label(double at_s, bool with_seconds) const {
  // An alert may have been raised on an earlier day.
  const bool needs_day =
      has_date_ && (length_s_ > day_s || at_s < length_s_ - day_s || at_s >= day_s);
  const std::string zone = zone_if_repeated(at_s);
  return (needs_day ? day_words(local_s(at_s), false) + " " : "") +
         time_of_day(at_s, with_seconds) + (zone.empty() ? "" : " (" + zone + ")");
}

std::string NightClock::iso(double at_s) const {
  if (!has_date_) return "";
  const int64_t ms = std::llround((at_s + start_.nanos() / 1e9) * 1000);
  const int64_t part_ms = (ms % 1000 + 1000) % 1000;
  const int32_t ahead = ahead_s(at_s);
  return fmt::format("{:%Y-%m-%dT%H:%M:%S}.{:03}{}{:02}:{:02}",
                     calendar_of(start_.seconds() + ahead + (ms - part_ms) / 1000), part_ms,
                     ahead < 0 ? '-' : '+', std::abs(ahead) / 3600, std::abs(ahead) / 60 % 60);
}

std::string NightClock::span() const {
  if (!has_date_) return length_words(length_s_) + ", with no date. Times count from its start.";
  const auto end = [&](double at_s, bool with_year) {
    const std::string zone = zone_if_repeated(at_s);
    return day_words(local_s(at_s), with_year) + " " + time_of_day(at_s, false) +
           (zone.empty() ? "" : " (" + zone + ")");
  };
  if (length_s_ == 0) return "";
  return fmt::format("{} to {}, {}.", end(0, true), end(length_s_, false), length_words(length_s_));
}

std::string NightClock::changes() const {
  std::string text;
  for (size_t i = 1; i < offsets_.size(); ++i) {
    const int32_t forward_s = offsets_[i].ahead_s - offsets_[i - 1].ahead_s;
    const int64_t after_s = local_s(offsets_[i].from_s);
    text += fmt::format("{}The clocks went {} from {:%H:%M} to {:%H:%M}.", text.empty() ? "" : " ",
                        forward_s > 0 ? "forward" : "back", calendar_of(after_s - forward_s),
                        calendar_of(after_s));
  }
  return text;
}

std::vector<NightClock::Tick> NightClock::ticks() const {
  const auto* fitting = std::ranges::find_if(tick_steps_s, [&](int64_t step_s) {
    return length_s_ <= most_ticks * static_cast<double>(step_s);
  });
  const int64_t step_s = fitting == tick_steps_s.end() ? day_s : *fitting;
  // Every offset from UTC is a whole number of quarter hours.
  const int64_t stride_s = step_s > 900 ? 900 : step_s;
  const double start_s =
      has_date_ ? static_cast<double>(start_.seconds() % stride_s) + start_.nanos() / 1e9 : 0;
  const double end_s = std::min(length_s_, 31.0 * day_s);
  std::vector<Tick> ticks;
  for (int64_t since_s = 0; static_cast<double>(since_s) - start_s <= end_s; since_s += stride_s) {
    const double at = static_cast<double>(since_s) - start_s;
    if (at < 0 || local_s(at) % step_s != 0) continue;
    const bool needs_day = has_date_ && length_s_ > day_s && local_s(at) % day_s == 0;
    ticks.push_back({at, time_of_day(at, step_s < 60),
                     needs_day ? day_words(local_s(at), false) : zone_if_repeated(at)});
  }
  return ticks;
}

std::string moment_words(int64_t unix_s, int32_t utc_offset_s) {
  const int64_t local_s = unix_s + utc_offset_s;
  return fmt::format("{} {:%H:%M} ({})", day_words(local_s, true), calendar_of(local_s),
                     zone_words(utc_offset_s));
}

std::string date_words(const std::string& date, bool with_year) {
  std::tm day{};
  const char* const end = strptime(date.c_str(), "%Y-%m-%d", &day);
  return end != nullptr && *end == '\0' ? day_words(timegm(&day), with_year) : date;
}

}  // namespace vitals::report
