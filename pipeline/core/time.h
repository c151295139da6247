#pragma once

#include <chrono>

namespace vitals {

// Time on a sensor's own clock, since its first frame. It never runs backwards, and the wall clock
// plays no part in it.
using FrameTime = std::chrono::nanoseconds;

constexpr double to_seconds(FrameTime time) { return std::chrono::duration<double>(time).count(); }

constexpr FrameTime from_seconds(double seconds) {
  return std::chrono::round<FrameTime>(std::chrono::duration<double>(seconds));
}

}  // namespace vitals
