#pragma once

#include "pipeline/beds/bed_state.h"
#include "vitals/v1/bed_state.pb.h"

namespace vitals {

v1::BedState to_message(const BedState& state);
v1::BedSnapshot to_message(const BedSnapshot& snapshot);

// These leave out vitals, alerts and episodes that only a later version knows. They throw Error for
// whatever else makes no sense.
BedState from_message(const v1::BedState& message);
BedSnapshot from_message(const v1::BedSnapshot& message);

}  // namespace vitals
