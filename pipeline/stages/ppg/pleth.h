#pragma once

#include <vector>

#include "pipeline/core/reading.h"
#include "pipeline/dsp/signal.h"

// The packets of contact PPG.
namespace vitals {

// The last seconds of the trace, at any scale and either way up.
struct Pleth {
  static constexpr std::string_view type_name = "pleth";

  FrameTime time{};  // of the last sample
  double rate_hz = 0;
  Status status = Status::ok;  // why there are no samples
  dsp::Signal samples{};
  Vital spo2_percent{};

  double duration_s() const { return static_cast<double>(samples.size()) / rate_hz; }
  FrameTime time_of(double sample) const {
    return time - from_seconds((static_cast<double>(samples.size() - 1) - sample) / rate_hz);
  }
  Frame as_frame() const;
};

struct Beat {
  FrameTime time{};       // of the middle of its upstroke
  double interval_s = 0;  // since the beat before; 0 if either is in doubt
  double foot = 0;        // the level from which it rose
  double height = 0;
  double likeness = 0;  // to the beats around it, up to 1
  double level = 0;     // the mean of the trace since the beat before
};

struct Beats {
  static constexpr std::string_view type_name = "beats";

  FrameTime time{};
  Status status = Status::ok;
  std::vector<Beat> news{};  // each beat is sent once
  Vital rate{};              // of the last seconds' sound beats; the confidence is their share
  double quality = 0;        // the mean likeness of the last seconds' beats

  Frame as_frame() const;
};

}  // namespace vitals
