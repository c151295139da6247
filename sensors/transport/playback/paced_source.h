#pragma once

#include "sensors/core/frame_reader.h"
#include "sensors/core/source.h"

namespace vitals {

struct Playback {
  std::unique_ptr<FrameReader> frames;
  DeviceInfo info;
};

// A source that delivers frames when their time has come, or `speed` times as soon. It calls `open`
// on starting, and again after a failure. When the frames end, it goes offline for good.
std::unique_ptr<Source> make_paced_source(const boost::asio::any_io_executor& executor,
                                          double speed, std::function<Playback()> open);

}  // namespace vitals
