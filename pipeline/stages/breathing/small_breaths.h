#pragma once

#include <optional>

#include "pipeline/stages/packets/chest_motion.h"

namespace vitals {

// When the last stroke began, if the last motions were two breaths that are alike in size and
// length, slower than any heartbeat, and deeper than `least`. A held breath wobbles by as much,
// but not in such a rhythm.
std::optional<FrameTime> latest_small_breath(const ChestMotion& whole, double least);

}  // namespace vitals
