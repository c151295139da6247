#pragma once

#include <vector>

#include "pipeline/core/reading.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// The last seconds of the pulse in the skin's colour, seen in several ways.
struct SkinPulse {
  static constexpr std::string_view type_name = "skin_pulse";

  FrameTime time{};
  double rate_hz = 0;
  Status status = Status::ok;  // why there are no views
  std::vector<dsp::Signal> views{};
  dsp::Signal brightness{};  // which motion and lamps change far more than blood does

  double duration_s() const { return static_cast<double>(brightness.size()) / rate_hz; }
  Frame as_frame() const {
    Frame frame{time - std::chrono::seconds(1), channel_format(rate_hz, {"pulse"})};
    if (views.empty()) return frame;
    const auto news = views[0].tail(dsp::samples_in(1, rate_hz));
    frame.values.assign(news.begin(), news.end());
    return frame;
  }
};

}  // namespace vitals
