#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/script.h"

namespace vitals::sim {

// What is in front of an emulated radar.
class Feed {
 public:
  virtual ~Feed() = default;

  // What the module sends when it is set to `wanted`. A recording cannot oblige.
  virtual FrameFormat format(const FrameFormat& wanted) const = 0;
  // Starts a stream, `idle` after the end of the one before.
  virtual void start(const FrameFormat& format, FrameTime idle) = 0;
  // Empty at the end.
  virtual std::optional<Frame> next() = 0;
  // x4::simulation_build or x4::replay_build.
  virtual std::string_view build() const = 0;
};

// The scene begins with the first stream, and goes on while the radar is stopped.
std::unique_ptr<Feed> scene_feed(Script script);

// The recording waits while the radar is stopped. Throws Error if it has no X4 frames.
std::unique_ptr<Feed> recording_feed(std::unique_ptr<FrameReader> frames);

}  // namespace vitals::sim
