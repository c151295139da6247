#include "pipeline/beds/sensor_state.h"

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

Observation Observation::of(const Reading& reading) {
  Observation seen{.time = reading.time,
                   .motion_level = reading.motion_level,
                   .occupancy = reading.presence.occupancy,
                   .apnea = reading.breathing.apnea,
                   .pause_s = reading.breathing.apnea ? reading.breathing.pause_s : 0};
  for (const VitalDefinition& vital : vital_table) seen.vitals[vital] = vital.of(reading);
  return seen;
}

}  // namespace vitals
