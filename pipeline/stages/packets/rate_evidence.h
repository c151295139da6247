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
  static constexpr double lowest_bpm = 16;
  static constexpr dsp::Index rates_per_octave = 56;
  static constexpr dsp::Index rates = 256;
  static const dsp::Signal& rates_bpm();

  // The confidence in a rate is calibrated for each of these but the first.
  enum class Source { other, chest, finger, skin };

  FrameTime time{};
  Status status = Status::ok;  // why there is no evidence
  dsp::Signal overall{};
  double likeliest_bpm = 75;  // for a tracker that is set to prefer usual rates
  // The same from the last seconds alone. Given only when the rhythm may be about to stop.
  dsp::Signal recent{};
  // The rate of beats that could be counted one by one. With no `overall`, there is nothing else.
  Vital counted{};
  bool is_irregular = false;  // as those beats came
  double breath_bpm = 0;      // of breaths that were taken out, and may have left overtones
  Source source = Source::other;
  // How far each rate stands out of the last seconds' spectra, and on past the fastest rate for its
  // overtones. Noise gives about 0. Empty where something else watches for a pulse that stops.
  dsp::Signal recent_lines{};

  Frame as_frame() const;
};

}  // namespace vitals
