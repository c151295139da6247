#pragma once

#include <optional>

#include "pipeline/core/frame.h"

namespace vitals {

// Frames on demand, as fast as they are asked for: a recording or a simulated sensor.
class FrameReader {
 public:
  virtual ~FrameReader() = default;
  // Empty at the end. Times rise from 0, and every value is finite.
  virtual std::optional<Frame> next() = 0;
};

}  // namespace vitals
