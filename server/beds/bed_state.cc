#include "server/beds/bed_state.h"

namespace vitals {

void SensorMemory::update(const Reading& reading) {
  const Presence& presence = reading.presence;
  if (presence.occupancy == Occupancy::unknown) return;
  if (presence.occupancy == Occupancy::vacant) {
    if (memory.occupancy != Occupancy::occupied || presence.departure_seen) {
      *this = {kind, {.occupancy = Occupancy::vacant}};
    }
    return;
  }
  Memory latest = Memory::of(reading);
  if (!latest.distance_m) latest.distance_m = memory.distance_m;
  if (latest.usual_breath_depth == 0) latest.usual_breath_depth = memory.usual_breath_depth;
  if (!reading.breathing.apnea) latest.breath_pause_s = memory.breath_pause_s;
  memory = latest;
  saw_apnea = reading.breathing.apnea.value_or(saw_apnea);
}

}  // namespace vitals
