#include "pipeline/beds/bed_view.h"

#include <algorithm>

#include "pipeline/beds/breathing.h"

namespace vitals {
namespace {

// A vacant bed must be seen to be so. An occupied one need only be watched.
Occupancy shown_occupancy(const BedState& state, BedPhase phase) {
  const bool may_be_empty = phase == BedPhase::empty || phase == BedPhase::unknown;
  if (state.is_vacant() && !may_be_empty) return Occupancy::unknown;
  const bool supported = state.any_sensor([&](const SensorState& sensor) {
    return sensor.is_online() &&
           (state.occupancy == Occupancy::occupied || sensor.latest.occupancy == Occupancy::vacant);
  });
  return supported ? state.occupancy : Occupancy::unknown;
}

}  // namespace

BedView BedView::of(const BedState& state) {
  const BedPhase phase = fuse_phase(state.sensors);
  BedView view{.occupancy = shown_occupancy(state, phase),
               .last_known_occupancy = state.occupancy,
               .phase = phase,
               .others_in_view = fuse_others_in_view(state.sensors),
               .motion_level = fuse_motion(state.sensors),
               .breathing = breathing_of(state),
               .disagreement = find_disagreement(state.sensors),
               .apnea_events_total = state.apneas.total,
               .apnea_events_per_hour = state.apneas.count_in_last_hour(state.clock.data)};
  for (const auto& [id, sensor] : state.sensors) {
    view.provenance = std::max(view.provenance, sensor.provenance);
    if (!sensor.is_online()) continue;
    view.is_masked |= sensor.latest.is_masked && !view.breathing.apnea;
    view.is_paradoxical |= sensor.latest.is_paradoxical;
  }
  // One sensor that sees an empty bed does not make it so.
  if (phase == BedPhase::empty && view.occupancy != Occupancy::vacant)
    view.phase = BedPhase::unknown;
  for (const VitalDefinition& row : vital_table) view.vitals[row] = fuse(state.sensors, row);
  if (view.breathing.apnea == true) {
    view.vitals[respiration_rate_vital] = {Vital::missing(Status::apnea)};
  } else if (state.in_apnea && view.vitals[respiration_rate_vital].value) {
    // It comes from a sensor that cannot tell an apnea, and so finds a rate in anything.
    view.vitals[respiration_rate_vital] = {Vital::missing(Status::weak_signal)};
  }
  for (const VitalDefinition& row : vital_table) {
    SourcedVital& vital = view.vitals[row];
    if (view.occupancy == Occupancy::vacant && row.is_always_shown()) {
      vital = {Vital::missing(Status::nobody_there)};
    } else if (vital.status == Status::nobody_there) {
      vital.status = Status::weak_signal;  // one sensor that sees nobody does not empty the bed
    }
  }
  if (view.occupancy != Occupancy::vacant)
    view.is_pulse_irregular = fuse_irregular_pulse(state.sensors);
  return view;
}

}  // namespace vitals
