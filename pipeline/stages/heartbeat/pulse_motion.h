#pragma once

#include <vector>

#include "pipeline/core/frame.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// The last seconds of the chest's motion without the breath, seen in one or more ways.
struct PulseMotion {
  static constexpr std::string_view type_name = "pulse_motion";

  struct View {
    dsp::Signal signal;
    double weight = 1;
    bool is_envelope = false;  // which has fewer overtones than a motion
  };

  FrameTime time{};
  double rate_hz = 0;
  std::vector<View> views{};  // the chest's speed first; none while there is too little signal
  double breath_hz = 0;       // its harmonics were removed, and with them any pulse that they hid
  bool breath_paused = false;

  Frame as_frame() const {
    Frame frame{time - std::chrono::seconds(1), channel_format(rate_hz, {"speed"})};
    if (views.empty()) return frame;
    const auto news = views[0].signal.tail(dsp::samples_in(1, rate_hz));
    frame.values.assign(news.begin(), news.end());
    return frame;
  }
};

}  // namespace vitals
