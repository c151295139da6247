#pragma once

#include "pipeline/beds/episodes/episode_log.h"

namespace vitals {

// Finds three or more apneas or hypopneas at an even pace, between which breaths swell and fade.
// After an obstruction they come back at once, and so that is not taken for it.
class PeriodicBreathingFinder {
 public:
  // Events come in order.
  void add(SecondSpan event, EpisodeLog& log);
  // Call it for each second, with hindsight.
  void pass(SecondNumber at, EpisodeLog& log);

 private:
  struct Event {
    SecondSpan span{};
    Span start{};  // in real time, since its seconds may no longer be kept
  };

  std::optional<Event> last_;
  Span run_start_{};
  int64_t last_cycle_s_ = 0;  // 0 unless the last event ended a cycle
};

}  // namespace vitals
