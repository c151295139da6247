#pragma once

#include <map>
#include <optional>
#include <string>

#include "pipeline/beds/bed_state.h"

// Whether somebody is in a bed. Nothing else changes that part of its state.
namespace vitals::patient {

// Whoever is in the bed stays there: sensors that know nothing yet are given that memory.
void set_sensors(BedState& state, const std::map<std::string, SensorKind>& sensors);
// For one of the state's sensors, which has come from another bed. It may still be looking at the
// same person.
void take_over(BedState& state, SensorState& sensor, const SensorMemory& earlier);
// Somebody may be there, and nothing more is known of them.
void doubt(BedState& state);
// `sensor` is one of the state's, and is online.
void observe(BedState& state, SensorState& sensor, const Reading& given);
// Call it when a sensor has gone offline.
void miss_sensor(BedState& state);
// An operator's word. Each sensor's graph must then be given its new memory.
void declare_gone(BedState& state);
// From now on it is another patient, so the last hours say nothing of them. Who is in the bed, and
// whether they breathe, is not forgotten.
void forget_past(BedState& state);

}  // namespace vitals::patient
