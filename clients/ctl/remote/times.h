#pragma once

#include <cstdint>
#include <string>

#include "pipeline/core/error.h"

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

// For the history of a bed or of a stay, between --from and --to. An empty time is left unset.
template <class Request>
Request request_over(const std::string& bed, const std::string& stay, const std::string& from,
                     const std::string& to) {
  if (bed.empty() && stay.empty()) throw invalid_argument("give BED or --stay");
  const int64_t now_s = now_unix_s() + 1;  // the end is exclusive
  Request request;
  request.set_bed_id(bed);
  request.set_stay_id(stay);
  if (!from.empty()) request.mutable_start_time()->set_seconds(parse_time_s(from, "--from", now_s));
  if (!to.empty()) request.mutable_end_time()->set_seconds(parse_time_s(to, "--to", now_s));
  return request;
}

}  // namespace vitals::remote
