#pragma once

#include <deque>
#include <optional>

#include "pipeline/stages/heartbeat/likely_beats.h"

namespace vitals {

// Says whether a pulse is irregular: whether many of its last intervals differ much from the one
// before. One early beat is not enough, nor is the swing of the pulse with the breath.
class RhythmWatch {
 public:
  // Give each beat once. One that is in doubt says nothing.
  void add(const LikelyBeat& beat, const LikelyBeat& before);
  // Empty while there are too few recent intervals to tell.
  std::optional<bool> is_irregular(FrameTime now) const;
  // How long irregular beats must be counted for chance to move their rate by only a few a minute.
  // An early beat that a pause makes up for does not move it. 0 for regular beats.
  double steady_over_s() const;

 private:
  struct Step {
    FrameTime time;
    double interval_s;
    bool is_large;
  };

  std::deque<Step> steps_;
  double previous_s_ = 0;
  bool is_irregular_ = false;
};

}  // namespace vitals
