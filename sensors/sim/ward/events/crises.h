#pragma once

#include "sensors/sim/ward/events/script_writer.h"

// What goes wrong with a patient. Each event starts at the writer's time, and moves that on.
namespace vitals::sim::ward {

// The patient recovers from these.
void stop_breathing(ScriptWriter& writer);
void stop_breathing_by_nurse(ScriptWriter& writer);
void stop_breathing_by_sitter(ScriptWriter& writer);
// Cheyne-Stokes: breaths swell and fade, with a short pause between the swells.
void breathe_periodically(ScriptWriter& writer);
void pant(ScriptWriter& writer);
// A convulsion, and then no breath for a while.
void have_seizure(ScriptWriter& writer);

// These last to the end of the script.
void arrest(ScriptWriter& writer);
void arrest_after_turn(ScriptWriter& writer);
void arrest_with_gasps(ScriptWriter& writer);
void arrest_before_visit(ScriptWriter& writer);
void arrest_during_visit(ScriptWriter& writer);
void arrest_during_round(ScriptWriter& writer);
void arrest_by_sitter(ScriptWriter& writer);
void arrest_with_compressions(ScriptWriter& writer);
// Breaths grow slower and shallower, and stop.
void overdose(ScriptWriter& writer);
void obstruct_airway(ScriptWriter& writer);

}  // namespace vitals::sim::ward
