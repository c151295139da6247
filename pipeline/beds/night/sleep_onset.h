#pragma once

#include "pipeline/beds/night/night_record.h"

namespace vitals {

// Someone who lies still in the evening looks asleep, but their breathing has not yet slowed. Only
// the whole night tells what it slows to. Returns when it first comes near that, or else the start.
WallTime sleep_onset(const NightRecord& night);

}  // namespace vitals
