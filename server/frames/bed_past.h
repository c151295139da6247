#pragma once

#include <algorithm>
#include <deque>

#include "pipeline/beds/bed_state.h"

namespace vitals {

// Evidence wants 60 s, and an alert is raised a little after the frame that caused it.
constexpr std::chrono::seconds evidence_span_before{62};

// The states that a bed went through while one of its sensors gave the frames that are still held.
class BedPast {
 public:
  // `state` is from just before the sensor's reading of `time`.
  void add(FrameTime time, const BedState& state) {
    states_.push_back({time, state});
    while (time - states_.front().time > evidence_span_before) states_.pop_front();
  }

  // The state that the bed had when this frame came. Null if the sensor never gave a reading.
  const BedState* at(FrameTime frame_time) const {
    if (states_.empty()) return nullptr;
    const auto next = std::ranges::upper_bound(states_, frame_time, {}, &Entry::time);
    return next == states_.end() ? &states_.back().state : &next->state;
  }

 private:
  struct Entry {
    FrameTime time;
    BedState state;
  };

  std::deque<Entry> states_;
};

}  // namespace vitals
