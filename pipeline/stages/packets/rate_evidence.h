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
  static constexpr dsp::Index rates_per_octave = 112;
  static constexpr dsp::Index rates = 400;
  static const dsp::Signal& rates_bpm();

  FrameTime time{};
  Status status = Status::ok;  // why there is no evidence
  dsp::Signal overall{};
  double likeliest_bpm = 75;  // before any evidence
  // The same from the last seconds alone. Given only when the rhythm may be about to stop.
  dsp::Signal recent{};
  // The rate of beats that could be counted one by one. With no `overall`, it is beyond doubt.
  Vital counted{};

  Frame as_frame() const;
};

}  // namespace vitals
