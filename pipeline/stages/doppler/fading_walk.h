#pragma once

#include <optional>
#include <vector>

#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// Tells walking from turning over, with no range to go by. A walker's echo stays fast while it
// fades or swells by the fourth power of distance; a turn's keeps its strength, and then slows.
class FadingWalk {
 public:
  // Distances are given as if the chest were here.
  static constexpr double chest_m = 1;

  // Call for each block, with the echo's power if it is changing at the pace of a walk. One that
  // stays far weaker than the sway of the sleeper's breath is of someone away from the bed.
  std::optional<Walk> add(FrameTime time, std::optional<double> fast_power, double chest_sway);

 private:
  std::vector<double> levels_db_;
  bool has_come_ = false;
  FrameTime started_{};
  FrameTime last_fast_{};
};

}  // namespace vitals
