#pragma once

#include "sensors/sim/ward/events/script_writer.h"

// What staff and visitors do. Each event starts at the writer's time, and moves that on to its end.
namespace vitals::sim::ward {

void pass_by(ScriptWriter& writer);
void nurse_stands_by(ScriptWriter& writer);
void nurse_turns_patient(ScriptWriter& writer);
// The whole bed goes up for the work, and down again.
void nurse_raises_bed(ScriptWriter& writer);
// Three come together, and leave one after the other.
void ward_round(ScriptWriter& writer);
void sitter_stays(ScriptWriter& writer);
void visitor_sits_on_bed(ScriptWriter& writer);
void escort_out(ScriptWriter& writer);
void wheel_out(ScriptWriter& writer);
// The sitter stays on for a while by the empty bed.
void leave_sitter_behind(ScriptWriter& writer);
void escort_in(ScriptWriter& writer);
void make_bed(ScriptWriter& writer);

// The parts of a visit, between which something else may happen.
void staff_come(ScriptWriter& writer, size_t count, double effort);
void staff_go(ScriptWriter& writer, size_t count);
void sitter_comes(ScriptWriter& writer);
void sitter_goes(ScriptWriter& writer);

}  // namespace vitals::sim::ward
