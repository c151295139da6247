#pragma once

#include <algorithm>
#include <array>

#include "pipeline/core/reading.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// When the bed last moved, and for how long.
class Stillness {
 public:
  // Call for each block.
  void add(FrameTime time, double motion_level) {
    constexpr FrameTime longest_lull = std::chrono::seconds(4);  // within one movement
    std::shift_left(levels_.begin(), levels_.end(), 1);
    levels_.back() = motion_level;
    if (!is_moving()) return;
    if (time - since_ > longest_lull) moved_for_s_ = 0;
    moved_for_s_ += RangeActivity::period_s;
    since_ = time;
  }
  // What came before this is of another scene.
  void begin_at(FrameTime time) { since_ = time; }

  bool is_moving() const { return levels_.back() >= moving_level; }
  double level_of_last_second() const { return std::ranges::max(levels_); }
  FrameTime since() const { return since_; }
  double still_s(FrameTime now) const { return to_seconds(now - since_); }
  // With its lulls left out.
  double moved_for_s() const { return moved_for_s_; }

 private:
  std::array<double, RangeActivity::per_second> levels_{};
  FrameTime since_{};
  double moved_for_s_ = 0;
};

}  // namespace vitals
