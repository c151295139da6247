#pragma once

#include "pipeline/core/frame.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// The chest's motion since the person last moved, up to a window's length, oldest first. Every
// sensor of chest motion comes down to this. Its units are the sensor's own.
struct ChestMotion {
  static constexpr std::string_view type_name = "chest_motion";

  FrameTime time{};  // of the last sample
  double rate_hz = 0;
  dsp::Signal displacement{};  // empty while the person moves or nobody is there
  // A column for each independent way in which the sensor sees the body move. Unlike
  // `displacement`, these miss nothing, but a deep breath may fold over in them.
  Eigen::MatrixXd pose{};
  double noise = 0;         // of one sample of one column
  double least_breath = 0;  // no breath of anyone moves the pose by less
  bool is_frozen = false;   // the sensor repeats one value, though it used to have noise

  double duration_s() const { return static_cast<double>(displacement.size()) / rate_hz; }
  FrameTime time_of(double sample) const {
    return time - from_seconds((static_cast<double>(displacement.size() - 1) - sample) / rate_hz);
  }
  // The part of at most `seconds` that is not before `start`.
  ChestMotion latest(double seconds, FrameTime start = {}) const;
  dsp::Index samples_in_latest(double seconds, FrameTime start = {}) const;
  Frame as_frame() const;
};

}  // namespace vitals
