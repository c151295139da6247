#pragma once

#include <optional>
#include <span>

#include "pipeline/stages/heartbeat/likely_beats.h"
#include "pipeline/stages/packets/signs.h"

namespace vitals {

// The mean rate of the beats in the `average_s` before `now`, or of the last three beats if those
// are more, with what speaks for and against it. Empty if they are too few, or have stopped.
std::optional<Signs> count_beats(std::span<const LikelyBeat> beats, FrameTime now,
                                 double average_s);

}  // namespace vitals
