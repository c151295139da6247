#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "pipeline/beds/trend.h"

namespace vitals {

struct WallSpan {
  WallTime start{};
  WallTime end{};  // exclusive

  Span length() const { return std::max<Span>(end - start, {}); }
  bool holds(WallTime time) const { return time >= start && time < end; }
  // It is empty, and within this span, if the two do not meet.
  WallSpan shared_with(const WallSpan& other) const {
    const WallTime from = std::clamp(other.start, start, end);
    return {from, std::clamp(other.end, from, end)};
  }
};

// What was kept of one patient over a night.
struct NightRecord {
  WallSpan span{};
  Span asked_for{};  // longer than the span, if they came late or the night is not over
  Profile profile{};
  std::vector<Episode> episodes{};     // those that meet the span, in the order of their starts
  std::map<int64_t, TrendRow> rows{};  // by Unix time

  WallSpan span_of(const Episode& episode) const {
    return span.shared_with({episode.start, episode.end.value_or(span.end)});
  }
  WallSpan span_of_row(int64_t time_s) const {
    const WallTime start{std::chrono::seconds(time_s)};
    return span.shared_with({start, start + std::chrono::seconds(trend_row_s)});
  }
};

}  // namespace vitals
