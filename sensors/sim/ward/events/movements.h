#pragma once

#include "sensors/sim/ward/events/script_writer.h"

// What a patient does. Each event starts at the writer's time, and moves that on to its own end.
namespace vitals::sim::ward {

void turn_over(ScriptWriter& writer);
void lie_prone(ScriptWriter& writer);
void sit_up(ScriptWriter& writer);
void sit_on_edge(ScriptWriter& writer);
// In a chair beside the bed, and then back into it.
void sit_in_chair(ScriptWriter& writer);
void raise_bed_head(ScriptWriter& writer);
void cough(ScriptWriter& writer);
void kick_legs(ScriptWriter& writer);
void shiver(ScriptWriter& writer);
void eat_at_tray(ScriptWriter& writer);

void leave_briskly(ScriptWriter& writer);
void leave_frailly(ScriptWriter& writer);
void arrive(ScriptWriter& writer);
// After these two, the patient stays on the floor.
void fall(ScriptWriter& writer);
void slide_out(ScriptWriter& writer);

// The parts of an exit and of an arrival. `slowness` is 1 for someone who is fit.
void get_to_edge(ScriptWriter& writer, Actor& patient, double slowness);
void get_up(ScriptWriter& writer, Actor& patient, double slowness);
void lie_down(ScriptWriter& writer, Actor& patient, double slowness);
// On the floor, where the patient stands to get in or out.
Vector exit_place_m(const Layout& layout);

}  // namespace vitals::sim::ward
