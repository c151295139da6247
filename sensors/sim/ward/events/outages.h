#pragma once

#include "sensors/sim/ward/events/script_writer.h"

// The sensor is off for a while, and misses what happens meanwhile.
namespace vitals::sim::ward {

void switch_off_briefly(ScriptWriter& writer);
// It comes back to a nurse whom it did not see come in.
void switch_off_before_visit(ScriptWriter& writer);
void leave_while_off(ScriptWriter& writer);
void arrive_while_off(ScriptWriter& writer);
// The same nurse then walks away from a patient who has arrested.
void arrest_after_outage(ScriptWriter& writer);

}  // namespace vitals::sim::ward
