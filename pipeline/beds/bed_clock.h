#pragma once

#include "pipeline/core/moment.h"

namespace vitals {

// A bed's own time. Both counts go on across restarts, so the times in a stored state stay valid.
struct BedClock {
  // Time as people live it. It times pauses, and the silence of sensors.
  Span real{};
  // Time as the sensors' frames tell it, or real time while there are none. It times the delays of
  // alerts, which so fall on the same frame however fast or unevenly the frames arrive.
  Span data{};
  Span real_at_last_data{};  // when `data` last moved
  WallTime wall{};           // labels things, and tells the time of day
  std::chrono::seconds utc_offset{};

  void advance_data(Span step) {
    data += step;
    real_at_last_data = real;
  }
  void let_data_catch_up() { advance_data(real - real_at_last_data); }
  bool operator==(const BedClock&) const = default;
};

}  // namespace vitals
