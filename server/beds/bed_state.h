#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "pipeline/core/reading.h"
#include "pipeline/core/sensor_kind.h"

namespace vitals {

// Other kinds see a pulse, but can tell neither a pause in breathing nor a departure.
constexpr bool sees_chest(SensorKind kind) {
  return kind != SensorKind::ppg && kind != SensorKind::camera;
}

struct SensorMemory {
  SensorKind kind = SensorKind::uwb;
  Memory memory{};
  bool saw_apnea = false;  // when it could last tell

  // Takes in what a reading knows, and keeps what it does not. Above all, not seeing someone is no
  // reason to forget them.
  void update(const Reading& reading);
  bool operator==(const SensorMemory&) const = default;
};

// What a bed must still know after a restart.
struct BedState {
  Occupancy occupancy = Occupancy::unknown;
  // The stored state was lost, so stillness proves nothing until someone has been seen.
  bool forgotten = false;
  bool in_apnea = false;
  double pause_s = 0;
  uint64_t apnea_events = 0;
  std::vector<int64_t> recent_apneas_unix_s{};
  std::map<std::string, SensorMemory> sensors{};

  bool operator==(const BedState&) const = default;
};

}  // namespace vitals
