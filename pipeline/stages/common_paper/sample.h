#pragma once

#include "pipeline/core/reading.h"

namespace vitals {

// One value of an evenly sampled signal.
struct Sample {
  static constexpr std::string_view type_name = "sample";

  FrameTime time{};
  double rate_hz = 0;
  double value = 0;
  Status status = Status::ok;  // unless it is ok, there is no signal, and filters start anew

  Frame as_frame() const {
    return row_frame(time, channel_format(rate_hz, {"value"}),
                     {status == Status::ok ? std::optional(value) : std::nullopt});
  }
};

}  // namespace vitals
