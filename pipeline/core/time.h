#pragma once

#include <chrono>
#include <cmath>

namespace vitals {

// Time on a sensor's own clock, since its first frame. It never runs backwards, and the wall clock
// plays no part in it.
using FrameTime = std::chrono::nanoseconds;

constexpr double to_seconds(FrameTime time) { return std::chrono::duration<double>(time).count(); }

inline FrameTime from_seconds(double seconds) {
  return FrameTime(static_cast<FrameTime::rep>(std::rint(seconds * 1e9)));
}

}  // namespace vitals
