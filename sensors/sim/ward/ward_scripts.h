#pragma once

#include <span>
#include <string>

#include "sensors/sim/ward/room/ward_script.h"

namespace vitals::sim::ward {

// A few minutes in which these events of the table happen in turn. The bed starts empty if the
// first of them needs that. Throws Error if one is unknown, or cannot follow those before it.
WardScript script_of_events(std::span<const std::string> names, uint64_t seed, MountKind mount);

// An hour, or a few minutes more, of events that the seed draws. Without `has_company`, no
// neighbour, curtain or fan is there throughout, which a sensor with no range could not leave out.
WardScript random_hour(uint64_t seed, MountKind mount, bool has_company = true);

}  // namespace vitals::sim::ward
