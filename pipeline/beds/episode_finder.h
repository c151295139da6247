#pragma once

#include "pipeline/beds/hindsight.h"

// Each of these leaves an event for each episode that begins or ends.
namespace vitals {

// Call it whenever the bed is judged, and before the time of its update is noted.
void follow_episodes(BedState& state, const BedView& view, Hindsight& hindsight, BedEvents& events);
void end_episodes(BedState& state, Hindsight& hindsight, BedEvents& events);

}  // namespace vitals
