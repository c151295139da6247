#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "vitals/v1/report.pb.h"

namespace vitals::report {

// The times of one report as the ward's clocks showed them, or as the time elapsed if it has no
// date. Every `at_s` counts from the report's start.
class NightClock {
 public:
  struct Tick {
    double at_s;
    std::string label;
    std::string note;  // the offset from UTC in a repeated hour, or the day in a span of several
  };

  explicit NightClock(const v1::NightReport& report);

  bool has_date() const { return has_date_; }
  double length_s() const { return length_s_; }
  double at_s(const google::protobuf::Timestamp& time) const;

  // "2026-03-01T22:00:05.000+01:00". Empty without a date.
  std::string iso(double at_s) const;
  // "02:30", or "02:30 (UTC+2)" if the clocks showed that twice.
  std::string minute(double at_s) const { return label(at_s, false); }
  // The same with seconds.
  std::string second(double at_s) const { return label(at_s, true); }
  // "Sun 1 Mar 2026 20:00 to Mon 2 Mar 08:00, 12 h." Empty for a night of no length.
  std::string span() const;
  // Such as "The clocks went back from 03:00 to 02:00." Empty if they did not change.
  std::string changes() const;
  // At round times, for an axis.
  std::vector<Tick> ticks() const;

 private:
  struct Offset {
    double from_s;
    int32_t ahead_s;
  };

  int32_t ahead_s(double at_s) const;
  int64_t local_s(double at_s) const;
  // Empty unless the clocks showed this time twice.
  std::string zone_if_repeated(double at_s) const;
  std::string time_of_day(double at_s, bool with_seconds) const;
  std::string label(double at_s, bool with_seconds) const;

  bool has_date_;
  google::protobuf::Timestamp start_;
  double length_s_;
  std::vector<Offset> offsets_;
};

// "2026-03-01" as "Sun 1 Mar", and with the year if that is asked for. Other text stays as it is.
std::string date_words(const std::string& date, bool with_year = false);
// "Mon 2 Mar 2026 07:12 (UTC+1)".
std::string moment_words(int64_t unix_s, int32_t utc_offset_s);

}  // namespace vitals::report
