#include "pipeline/stages/breathing/breath_doubt.h"

#include <algorithm>

namespace vitals {

using namespace std::chrono_literals;

void BreathDoubt::update(const Attribution& whose, FrameTime now) {
  now_ = now;
  unproven_s_ += 1;
  if (whose.is_mixed) mixed_at_ = now;
  is_shared_ = whose.is_shared;
  may_hide_breath_ = whose.may_hide_breath;
}

bool BreathDoubt::is_own(FrameTime time, bool has_stopped) const {
  constexpr FrameTime judged_ahead = 3s;  // a verdict on mixing is of the seconds before it
  if (!mixed_at_) return true;
  if (has_stopped || unproven_s_ >= shortest_apnea_s) return time > *mixed_at_;
  return !is_mixed() && time >= *mixed_at_ - judged_ahead;
}

bool BreathDoubt::note_own_breath(FrameTime time, FrameTime now) {
  const bool was_masked = masks(false, now);
  unproven_s_ = std::min(unproven_s_, to_seconds(now - time));
  return was_masked && unproven_s_ < shortest_apnea_s;
}

// A patient who was seen to stop while alone stays in apnea whatever sways nearby.
bool BreathDoubt::masks(bool has_stopped, FrameTime now) const {
  const bool has_doubtful = doubtful_at_ && to_seconds(now - *doubtful_at_) < shortest_apnea_s;
  if (has_stopped) return is_shared_ && (has_doubtful || may_hide_breath_);
  return unproven_s_ >= shortest_apnea_s && (is_shared_ || has_doubtful);
}

}  // namespace vitals
