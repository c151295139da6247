#pragma once

#include <optional>
#include <vector>

#include "pipeline/core/frame.h"

namespace vitals::audio {

// Whether sound holds what its sensor needs: a sonar's own chirp, or else anything but a constant.
class SignalDetector {
 public:
  void add(const Frame& frame);
  // It is so from when it was found until it has been missed for a second.
  bool is_present() const { return found_at_ && looked_at_ - *found_at_ < std::chrono::seconds(1); }

 private:
  std::vector<float> held_;
  FrameTime looked_at_{};
  std::optional<FrameTime> found_at_;
};

}  // namespace vitals::audio
