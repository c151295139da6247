#pragma once

#include "pipeline/core/reading.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// The last seconds of one range bin, on the frames' true times.
struct SlowTime {
  static constexpr std::string_view type_name = "slow_time";

  FrameTime time{};
  Status status = Status::ok;  // unless ok or apnea, there are no samples
  dsp::Signal times_s{};       // relative to `time`
  dsp::Signal values{};        // with their mean removed
  double low_hz = 0;           // the band that is left, once it has been filtered
  double high_hz = 1;

  bool has_samples() const { return values.size() > 0; }
  double mean_rate_hz() const {
    return static_cast<double>(times_s.size() - 1) / (times_s[times_s.size() - 1] - times_s[0]);
  }

  Frame as_frame() const {
    if (!has_samples()) return {time, channel_format(1, {"amplitude"})};
    const dsp::Index news = (times_s > -1).count();
    return {time - from_seconds(static_cast<double>(news - 1) / mean_rate_hz()),
            channel_format(mean_rate_hz(), {"amplitude"}),
            {values.end() - news, values.end()}};
  }
};

}  // namespace vitals
