#pragma once

#include <vector>

#include "pipeline/core/reading.h"
#include "pipeline/stages/heartbeat/likely_beats.h"

// The packets of contact PPG.
namespace vitals {

// What the device says of its probe.
enum class Probe { untold, on, off };

// The last seconds of the trace, at any scale and either way up.
struct Pleth {
  static constexpr std::string_view type_name = "pleth";
  static constexpr double slow_interval_s = 1.5;
  static constexpr double longest_interval_s = 3.4;  // between two beats

  FrameTime time{};  // of the last sample
  double rate_hz = 0;
  Status status = Status::ok;  // why there are no samples
  dsp::Signal samples{};
  Vital spo2_percent{};
  Probe probe = Probe::untold;
  bool is_flat = false;  // the last seconds hold one value

  double duration_s() const { return static_cast<double>(samples.size()) / rate_hz; }
  FrameTime time_of(double sample) const {
    return time - from_seconds((static_cast<double>(samples.size() - 1) - sample) / rate_hz);
  }
  double place_of(FrameTime when) const { return to_seconds(when - time_of(0)) * rate_hz; }
  Pleth latest(double seconds) const;
  Frame as_frame() const;
};

// Where the trace jumped in the last seconds, oldest first.
struct Jumps {
  static constexpr std::string_view type_name = "jumps";

  struct Jump {
    FrameTime time{};
    double size = 0;
  };

  FrameTime time{};
  std::vector<Jump> all{};

  Frame as_frame() const;
};

struct Beat {
  static constexpr double quick_rise_s = 0.27;  // a heart is quicker than this, at any rate

  FrameTime time{};       // of the middle of its upstroke
  double interval_s = 0;  // since the beat before; 0 if either is in doubt
  double foot = 0;        // the level from which it rose
  double height = 0;
  double likeness = 0;  // to the beats around it, up to 1
  double level = 0;     // the mean of the trace since the beat before
  double rise_s = 0;    // its height over its steepest slope
};

struct Beats {
  static constexpr std::string_view type_name = "beats";

  FrameTime time{};
  Status status = Status::ok;
  std::vector<Beat> news{};  // each beat is sent once
  Vital rate{};              // of the last seconds' beats
  double quality = 0;        // the mean likeness of the last seconds' beats
  // The means of the beats that gave the rate.
  double height = 0;
  double rise_s = 0;
  double height_spread = 0;      // their standard deviation, as a share of their height
  double sound_share = 0;        // of those beats, the ones that are like their neighbours
  bool is_interference = false;  // they are made by a lamp, or by jumps of the trace
  // A spectrum would give a wrong rate too: the pulse may have gone.
  bool is_in_doubt = false;
  std::optional<bool> is_irregular{};
  BeatChances chances{};

  Frame as_frame() const;
};

}  // namespace vitals
