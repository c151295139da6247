#pragma once

#include <cstdint>
#include <vector>

#include "pipeline/beds/alert.h"
#include "pipeline/beds/alert_rules.h"
#include "pipeline/beds/bed_clock.h"
#include "pipeline/beds/sensor_state.h"

namespace vitals {

// All that a bed knows. A bed made from a copy of it decides just as the original does.
struct BedState {
  BedClock clock{};
  Occupancy occupancy = Occupancy::unknown;  // as last known
  // The stored state was lost, so stillness proves nothing until someone has been seen.
  bool forgotten = false;
  bool exited = false;  // vacant since someone was seen to leave
  bool in_apnea = false;
  double pause_s = 0;
  uint64_t apnea_events = 0;
  std::vector<Span> recent_apneas{};  // when those of the last hour began, in data time
  SensorStates sensors{};
  AlertTracks alerts{};
  Span updated_at{};      // the real time of the last update
  bool has_news = false;  // a sensor has spoken since

  std::vector<Alert> open_alerts() const;
  // For a state that was stored some time ago: the clocks move on, and the sensors start anew.
  void resume_at(WallTime now);
  // No reading counts any longer. What the sensors remember still does.
  void restart_sensors();
  bool operator==(const BedState&) const = default;
};

// What it takes to go on from a moment in a bed's past.
struct BedSnapshot {
  BedState state{};
  AlertRules rules{};

  bool operator==(const BedSnapshot&) const = default;
};

}  // namespace vitals
