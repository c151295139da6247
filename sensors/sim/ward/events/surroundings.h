#pragma once

#include "sensors/sim/ward/events/script_writer.h"

namespace vitals::sim::ward {

// These go on throughout the script.
void add_neighbour(ScriptWriter& writer);
void add_curtain(ScriptWriter& writer);
void add_air_mattress(ScriptWriter& writer);
void add_fan(ScriptWriter& writer);
void add_second_radar(ScriptWriter& writer);

// Someone bumps the sensor, which still faces the bed afterwards.
void nudge_sensor(ScriptWriter& writer);
// These two blind it to the end of the script.
void knock_sensor(ScriptWriter& writer);
void cover_sensor(ScriptWriter& writer);

}  // namespace vitals::sim::ward
