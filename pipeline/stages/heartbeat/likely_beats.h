#pragma once

#include <vector>

#include "pipeline/core/time.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// For each sample of the last seconds, the chance that a beat falls on it. So the sum over any
// stretch is the number of beats to expect there.
struct BeatChances {
  FrameTime time{};  // of the last sample
  double rate_hz = 0;
  dsp::Signal samples{};

  auto last(double seconds) const {
    return samples.tail(std::min(samples.size(), dsp::samples_in(seconds, rate_hz)));
  }
  double place_of(FrameTime when) const { return to_seconds(when - time_of(0)) * rate_hz; }
  FrameTime time_of(double sample) const {
    return time - from_seconds((static_cast<double>(samples.size() - 1) - sample) / rate_hz);
  }
};

struct LikelyBeat {
  FrameTime time{};
  double chance = 0;
  // Since the likely beat before, this one included. Above 1 where others probably lie between,
  // such as an early beat that made no pulse. The first of a list has 0.
  double beats = 0;
  double doubt = 0;  // in beats, of that number

  bool follows_directly() const { return beats == 1; }
};

// The places in the last `seconds` that more likely than not hold a beat, oldest first.
std::vector<LikelyBeat> pick_beats(const BeatChances& chances, double seconds);

}  // namespace vitals
