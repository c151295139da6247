#pragma once

#include <cstdint>
#include <string>

// Times as people type and read them. All are in Unix seconds.
namespace vitals::remote {

// "90s", "5m", "8h" or "7d". Throws Error, naming `flag`.
int64_t parse_span_s(const std::string& text, const std::string& flag);

// "now", a span before now, or a date and time, which is local unless it has an offset.
// Throws Error, naming `flag`.
int64_t parse_time_s(const std::string& text, const std::string& flag, int64_t now_s);

std::string local_time(int64_t unix_s);  // 2026-03-01 14:05:00
std::string utc_time(int64_t unix_s);    // 2026-03-01T13:05:00Z
int64_t now_unix_s();

}  // namespace vitals::remote
