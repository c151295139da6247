#pragma once

#include <map>
#include <string>

#include "pipeline/beds/bed_state.h"
#include "pipeline/beds/fusion.h"

// What a bed remembers of the person in it: whether there is one, and whether they breathe. Nothing
// else changes those parts of its state.
namespace vitals::patient {

// Whoever is in the bed stays there: sensors that know nothing yet are given that memory.
void set_sensors(BedState& state, const std::map<std::string, SensorKind>& sensors);
// `sensor` is one of the state's, and is online.
void observe(BedState& state, SensorState& sensor, const Reading& reading);
// Call it when a sensor has gone offline.
void follow_apnea(BedState& state);
// An operator's word. Each sensor's graph must then be given its new memory.
void declare_gone(BedState& state);

ApneaVote breathing(const BedState& state);
size_t apneas_in_last_hour(const BedState& state);

}  // namespace vitals::patient
