#pragma once

#include <chrono>

namespace vitals {

using SteadyTime = std::chrono::steady_clock::time_point;
using WallTime = std::chrono::system_clock::time_point;
using Span = std::chrono::nanoseconds;

// One instant on both clocks. Delays and deadlines use `steady`; `wall` only labels things, so that
// a step of the wall clock disturbs nothing. The pipeline reads neither clock: it is told the time.
struct Moment {
  SteadyTime steady{};
  WallTime wall{};
  std::chrono::seconds utc_offset{};  // of local time, for settings that go by the time of day

  Moment operator+(Span span) const { return {steady + span, wall + span, utc_offset}; }
  Span operator-(const Moment& earlier) const { return steady - earlier.steady; }
};

}  // namespace vitals
