#pragma once

#include "sensors/sim/scene/script.h"

// Long, varied scripts for benchmarks. The seed decides the person, the room and every event.
namespace vitals::sim {

// Sleep with turns, twitches, apneas of 10 to 90 s, spells of shallow, slow and fast breathing,
// visitors, exits and returns, and in some rooms a fan. Some nights begin with an empty bed.
Script random_night(uint64_t seed, double duration_s);

// Nobody is ever in the bed. People pass behind it, and some rooms have a fan.
Script random_empty_room(uint64_t seed, double duration_s);

}  // namespace vitals::sim
