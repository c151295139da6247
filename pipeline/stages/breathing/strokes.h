#pragma once

#include <optional>

#include "pipeline/stages/packets/chest_motion.h"

namespace vitals {

// A stroke is a change of pose within a few seconds, as in breathing in or out.
struct Strokes {
  static constexpr double look_back_s = 9;
  static constexpr double longest_s = 3;  // slower change is a held breath leaking, or drift

  double largest = 0;
  std::optional<FrameTime> latest;  // when the last one beyond the threshold was still under way
};

// In both, motion that is much faster than `fastest_bpm` is left out as a heartbeat.
Strokes find_strokes(const ChestMotion& whole, double threshold, double fastest_bpm);

// The largest stroke that noise makes, with a margin.
double noise_stroke(const ChestMotion& whole, double fastest_bpm);

// At short wavelengths a breath takes the echo round and round, so its strokes are smaller than it
// is, and a heartbeat's are not. This is by about how many times, from 1 up.
double folding_of(const ChestMotion& whole);

}  // namespace vitals
