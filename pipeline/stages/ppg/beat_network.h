#pragma once

#include <vector>

#include "pipeline/stages/heartbeat/likely_beats.h"
#include "pipeline/stages/ppg/scaled_slopes.h"

namespace vitals {

// A causal convolutional network that looks 12 s back, and tells beats from second waves, spikes,
// hum and motion by their shape and their rhythm. Its verdict on a sample comes 0.2 s after it, and
// is revised until 0.8 s after.
class BeatNetwork {
 public:
  static constexpr double kept_s = 22;  // of the chances

  // The news must follow the last without a gap.
  void add(const ScaledSlopes& news);
  const BeatChances& chances() const { return chances_; }

 private:
  // The rows that a step was given last, which stop short of `end`.
  struct Seen {
    dsp::Rows rows;
    dsp::Index end = 0;
  };

  void convolve(const dsp::Rows& rows, size_t step);
  void keep(const dsp::Rows& log_odds);

  std::vector<Seen> seen_;
  // These three hold nothing between calls. They are kept so that they are allocated once.
  dsp::Rows state_;
  dsp::Rows hidden_;
  dsp::Rows wide_;
  BeatChances chances_{.rate_hz = ScaledSlopes::rate_hz};
};

}  // namespace vitals
