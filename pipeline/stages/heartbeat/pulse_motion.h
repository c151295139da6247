#pragma once

#include "pipeline/core/reading.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// The last seconds of the chest's motion without the breath, seen in several ways. A view that this
// sensor cannot give is empty, and the others are of one length.
struct PulseMotion {
  static constexpr std::string_view type_name = "pulse_motion";

  FrameTime time{};
  double rate_hz = 0;
  Status status = Status::ok;  // why there are no views
  dsp::Signal speed{};
  dsp::Signal side_speed{};  // of a part of the body that the breath moves little
  // A heartbeat also sets the chest wall ringing, far above the pulse rate. The loudness of that
  // keeps the beat where the slow motion has lost it.
  dsp::Signal ringing{};
  dsp::Signal low_ringing{};  // at about 6 Hz
  dsp::Signal speed_with_breath{};
  // Its harmonics were removed, and with them any pulse that they hid. In a pause nothing is
  // removed, and it is the rate from before for as long as the window holds a breath, and then 0.
  double breath_hz = 0;
  bool is_breath_counted = false;  // or else its rate is a guess
  bool has_breath_paused = false;
  // It is the window of a second ago, sent again in place of a new one.
  bool is_repeat = false;

  double duration_s() const { return static_cast<double>(speed.size()) / rate_hz; }
  // A second late, so that a repeat has a second of its own to show.
  Frame as_frame() const {
    const int ago_s = is_repeat ? 1 : 2;
    Frame frame{time - std::chrono::seconds(ago_s), channel_format(rate_hz, {"speed"})};
    if (status != Status::ok) return frame;
    const auto news = speed.tail(dsp::samples_in(ago_s, rate_hz)).head(dsp::samples_in(1, rate_hz));
    frame.values.assign(news.begin(), news.end());
    return frame;
  }
};

}  // namespace vitals
