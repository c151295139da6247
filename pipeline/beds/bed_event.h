#pragma once

#include <string>
#include <variant>
#include <vector>

#include "pipeline/beds/alert.h"
#include "pipeline/beds/bed_view.h"

namespace vitals {

// Publish this. There is one a second, and one more for each change that cannot wait.
struct BedUpdate {
  BedView view{};
  uint64_t new_apneas = 0;  // since the last update
  bool is_urgent = false;   // a restart must not lose it, so store the state at once

  bool operator==(const BedUpdate&) const = default;
};

// A sensor has gone offline, or now has another reason to be so.
struct SensorFailure {
  std::string sensor_id{};
  std::string problem{};

  bool operator==(const SensorFailure&) const = default;
};

// Give the sensor's graph what the bed now remembers for it, and pass on no earlier reading.
struct MemoryChange {
  std::string sensor_id{};

  bool operator==(const MemoryChange&) const = default;
};

// The last three are for the history: a stay as a change has left it, what somebody did, and an
// episode that has begun or ended.
using BedEvent = std::variant<AlertEvent, AlertRefresh, BedUpdate, SensorFailure, MemoryChange,
                              Stay, Action, Episode>;
using BedEvents = std::vector<BedEvent>;

}  // namespace vitals
