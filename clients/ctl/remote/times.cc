#include "clients/ctl/remote/times.h"

#include <charconv>
#include <map>
#include <optional>

#include <absl/time/clock.h>
#include <absl/time/time.h>
#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::remote {
namespace {

std::optional<int64_t> span_of(const std::string& text) {
  static const std::map<std::string, int64_t> units{
      {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}};
  uint32_t count = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  const auto unit = units.find(rest);
  if (error != std::errc() || unit == units.end()) return std::nullopt;
  return count * unit->second;
}

}  // namespace

int64_t parse_span_s(const std::string& text, const std::string& flag) {
  if (const auto span = span_of(text)) return *span;
  throw invalid_argument(
      fmt::format("{}: '{}' is not a whole number with a unit, such as 90s, 5m, 8h or 7d", flag,
                  printable(text)));
}

int64_t parse_time_s(const std::string& text, const std::string& flag, int64_t now_s) {
  if (text == "now") return now_s;
  if (const auto span = span_of(text)) return now_s - *span;
  for (const char* format :
       {"%E4Y-%m-%d", "%E4Y-%m-%d %H:%M", "%E4Y-%m-%dT%H:%M", "%E4Y-%m-%d %H:%M:%E*S",
        "%E4Y-%m-%dT%H:%M:%E*S", "%E4Y-%m-%dT%H:%M%Ez", "%E4Y-%m-%dT%H:%M:%E*S%Ez",
        "%E4Y-%m-%d %H:%M:%E*S%Ez"}) {
    absl::Time time;
    if (absl::ParseTime(format, text, absl::LocalTimeZone(), &time, nullptr) &&
        time > absl::InfinitePast() && time < absl::InfiniteFuture()) {
      return absl::ToUnixSeconds(time);
    }
  }
  throw invalid_argument(fmt::format(
      "{}: '{}' is not a time; write 8h for eight hours ago, '2026-03-01 22:00' in local time, or "
      "2026-03-01T21:00:00Z",
      flag, printable(text)));
}

std::string local_time(int64_t unix_s) {
  return absl::FormatTime("%Y-%m-%d %H:%M:%S", absl::FromUnixSeconds(unix_s),
                          absl::LocalTimeZone());
}

std::string utc_time(int64_t unix_s) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromUnixSeconds(unix_s), absl::UTCTimeZone());
}

int64_t now_unix_s() { return absl::ToUnixSeconds(absl::Now()); }

}  // namespace vitals::remote
