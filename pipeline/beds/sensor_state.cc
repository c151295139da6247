#include "pipeline/beds/sensor_state.h"

#include <algorithm>

namespace vitals {

void SensorMemory::update(const Reading& reading) {
  const Presence& presence = reading.presence;
  // Or a new graph would miss a pulse in a probe that lies on the table.
  if (reading.heart_rate_bpm.status == Status::probe_off && !sees_chest(kind)) *this = {kind};
  if (reading.heart_rate_bpm.status == Status::no_pulse) lost_pulse = true;
  if (reading.heart_rate_bpm.value) lost_pulse = false;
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
  if (!reading.breathing.depth_share) latest.depth_before_fading = memory.depth_before_fading;
  // A graph counts a pause before it has a verdict. Were that count dropped, frequent restarts
  // would keep the pause short for ever.
  if (!reading.breathing.verdict()) {
    latest.breath_pause_s = std::max(latest.breath_pause_s, memory.breath_pause_s);
  }
  memory = latest;
  saw_apnea = reading.breathing.verdict().value_or(saw_apnea);
}

void SensorState::note_dropout(Span now) {
  if (dropouts.size() >= dropouts_kept) dropouts.erase(dropouts.begin());
  dropouts.push_back(now);
}

bool Observation::shows_movement() const {
  return motion_level.value >= moving_level ||
         vitals[respiration_rate_vital].status == Status::motion;
}

Observation Observation::of(const Reading& reading) {
  Observation seen{.time = reading.time,
                   .motion_level = reading.motion_level,
                   .occupancy = reading.presence.occupancy,
                   .apnea = reading.breathing.verdict(),
                   .pause_s = reading.breathing.verdict() ? reading.breathing.pause_s : 0,
                   .depth_share = reading.breathing.depth_share};
  for (const VitalDefinition& vital : vital_table) seen.vitals[vital] = vital.of(reading);
  return seen;
}

}  // namespace vitals
