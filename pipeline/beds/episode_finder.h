#pragma once

#include "pipeline/beds/bed_event.h"

// Each of these leaves an event for each episode that begins or ends.
namespace vitals {

// Call it whenever the bed is judged, and before the time of its update is noted.
void follow_episodes(BedState& state, const BedView& view, BedEvents& events);
void end_episodes(BedState& state, BedEvents& events);

}  // namespace vitals
