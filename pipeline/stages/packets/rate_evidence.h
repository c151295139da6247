#pragma once

#include "pipeline/core/reading.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// For each rate, how much likelier the signal is with a rhythm at that rate than with none, as a
// natural logarithm.
struct RateEvidence {
  static constexpr std::string_view type_name = "rate_evidence";

  // The rates reach past those that are reported, so that a rhythm just outside is not taken for
  // one at the edge.
  static constexpr double lowest_bpm = 27;
  static constexpr double step_bpm = 0.5;
  static constexpr dsp::Index rates = 447;
  static double bpm(double index) { return lowest_bpm + index * step_bpm; }

  FrameTime time{};
  Status status = Status::ok;  // why there is no evidence
  dsp::Signal overall{};
  // The same from the last seconds alone. Given only when the rhythm may be about to stop.
  dsp::Signal recent{};

  Frame as_frame() const;
};

}  // namespace vitals
