#include "clients/ctl/remote/bed_limits.h"
#include "clients/ctl/remote/times.h"
#include "pipeline/beds/daily_hours.h"
#include "sensors/core/sound/chirp.h"
#include "tests/fuzz/yaml_checks.h"

namespace vitals::fuzz::typed_values_target {
namespace {

// What people type after a command.
enum Kind : uint8_t { span, moment, limit, hours, chirp, kind_count };

bool parse(ByteView input) {
  const uint8_t kind = take_byte(input) % kind_count;
  const std::string text(as_text(input));
  if (kind == span) {
    require(remote::parse_span_s(text, "--for") >= 0, "a span is never negative");
  } else if (kind == moment) {
    const int64_t time_s = remote::parse_time_s(text, "--from", 1'800'000'000);
    require(std::abs(time_s / 2) < int64_t{1} << 50, "sums of times cannot overflow");
  } else if (kind == limit) {
    v1::AlertSettings changed;
    const std::string path = remote::assign_limit(text, changed);
    require(text.find('=') != std::string::npos && !path.empty(), "a limit names its setting");
    require_round_trip(changed);
  } else if (kind == hours) {
    const DailyHours found = DailyHours::parse(text, "hours");
    const DailyHours again = DailyHours::parse(found.to_string(), "hours");
    require(found.is_all_day() ? again.is_all_day() : again == found,
            "hours can be written and read back");
  } else {
    const std::string written = to_string(parse_chirp(text));
    require(to_string(parse_chirp(written)) == written, "a chirp can be written and read back");
  }
  return true;
}

Texts seeds() {
  return {with_settings(span, "90s"),
          with_settings(span, "15min"),
          with_settings(moment, "8h"),
          with_settings(moment, "2026-03-01 22:00"),
          with_settings(moment, "2026-03-01T21:00:00.5+01:00"),
          with_settings(limit, "heart_rate.high_bpm=147"),
          with_settings(limit, "bed_exit.hours=22:00-06:00"),
          with_settings(limit, "apnea.enabled=default"),
          with_settings(hours, "22:00-06:00"),
          with_settings(chirp, "18000:21000:960:4800")};
}

Texts words() {
  return with_awkward_numbers(
      {":", "-", "=", ".", "d", "24:00", "\x01infinite-future", "[", "&a", "'"});
}

const bool registered = register_target("typed_values", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::typed_values_target
