#pragma once

#include <optional>

#include "pipeline/stages/packets/results.h"

namespace vitals {

// Sorts what looks like breaths into the patient's and those that may be anyone's, and says when
// too long has passed with none of the first kind for either verdict to be given.
class BreathDoubt {
 public:
  // Call once a second.
  void update(const Attribution& whose, FrameTime now);

  bool is_mixed() const { return mixed_at_ == now_; }
  // Whether a stroke that began at `time` is the patient's. To end a pause takes more.
  bool is_own(FrameTime time, bool has_stopped) const;
  // Returns whether it ends a time in which the breathing was masked.
  bool note_own_breath(FrameTime time, FrameTime now);
  void note_doubtful_breath(FrameTime time) { doubtful_at_ = time; }

  bool masks(bool has_stopped, FrameTime now) const;

 private:
  FrameTime now_{};
  std::optional<FrameTime> mixed_at_;
  std::optional<FrameTime> doubtful_at_;
  double unproven_s_ = 0;
  bool is_shared_ = false;
  bool may_hide_breath_ = false;
};

}  // namespace vitals
