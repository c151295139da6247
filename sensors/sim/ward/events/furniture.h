#pragma once

#include <vector>

#include "sensors/sim/ward/room/mount.h"
#include "sensors/sim/ward/room/thing.h"

namespace vitals::sim::ward {

// The bed and its bedding, what stands round it, and the walls.
std::vector<Thing> draw_furniture(const Layout& layout, const Mount& mount, Random& random);

Vector draw_bedding_place(const Layout& layout, Random& random);

}  // namespace vitals::sim::ward
