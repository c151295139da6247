#pragma once

#include <string>

#include "pipeline/beds/night/night_record.h"
#include "vitals/v1/report.pb.h"

// Nights by this machine's clock, on which a day need not have 24 hours.
namespace vitals {

inline constexpr std::chrono::hours night_ends_at{8};

// Such as "2026-03-01".
std::string local_date(WallTime time);
// The date of the night that is going on at a time, or else of the next.
std::string night_holding(WallTime time);
// The same time on the clock, some days before.
WallTime days_before(WallTime time, int days);
// From 20:00 on a date to 08:00 on the next. Throws Error, naming `field`.
WallSpan night_of(const std::string& date, const std::string& field);
void add_local_offsets(v1::NightReport& report);

}  // namespace vitals
