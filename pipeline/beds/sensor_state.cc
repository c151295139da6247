#include "pipeline/beds/sensor_state.h"

#include <algorithm>

namespace vitals {
namespace {

// A graph that has lost sight of the chest needs this long to notice an effort without air again.
constexpr double effort_noticed_within_s = 20;
// One breath, so that efforts which are seen on and off add up.
constexpr double effort_is_over_after_s = 5;

double breathing_owed_after(const Reading& reading, double owed_s) {
  constexpr double reading_s = 1;
  if (reading.breathing.is_paradoxical) return effort_is_over_after_s;
  if (owed_s <= 0) return 0;
  const bool is_ordinary =
      reading.breathing.verdict() == false && reading.respiration_rate_bpm.value;
  return is_ordinary ? std::max(owed_s - reading_s, 0.0) : effort_noticed_within_s;
}

}  // namespace

void SensorMemory::update(const Reading& reading) {
  const Presence& presence = reading.presence;
  // Or a new graph would miss a pulse in a probe that lies on the table.
  if (reading.heart_rate_bpm.status == Status::probe_off && !sees_chest(kind)) *this = {kind};
  if (reading.heart_rate_bpm.status == Status::no_pulse) lost_pulse = true;
  if (reading.heart_rate_bpm.is_seen()) lost_pulse = false;
  breathing_owed_s = breathing_owed_after(reading, breathing_owed_s);
  if (presence.phase == BedPhase::unseen) {
    memory.phase = presence.phase;
    memory.others_in_view = presence.others_in_view;
  }
  if (presence.occupancy == Occupancy::unknown) return;
  if (presence.occupancy == Occupancy::vacant) {
    if (memory.occupancy != Occupancy::occupied || presence.departure_seen) {
      *this = {kind,
               {.occupancy = Occupancy::vacant,
                .phase = presence.phase,
                .others_in_view = presence.others_in_view}};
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

bool SensorState::measures_breaths() const {
  return is_online() && is_chest_sensor() && latest.apnea == false &&
         latest.vitals[respiration_rate_vital].value;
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
                   .depth_share = reading.breathing.depth_share,
                   .phase = reading.presence.phase,
                   .others_in_view = reading.presence.others_in_view,
                   .is_masked = reading.breathing.is_masked,
                   .is_paradoxical = reading.breathing.is_paradoxical,
                   .is_pulse_irregular = reading.pulse.is_irregular};
  for (const VitalDefinition& vital : vital_table) seen.vitals[vital] = vital.of(reading);
  return seen;
}

}  // namespace vitals
