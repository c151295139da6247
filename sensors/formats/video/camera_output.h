#pragma once

#include <deque>

#include "pipeline/core/frame.h"
#include "sensors/core/bytes.h"

namespace vitals::video {

// The frames and facts in the lines that vitals-camera writes.
class CameraOutput {
 public:
  void receive(ByteView output);
  std::optional<Frame> take_frame();

  // Such as "640 x 480 at 30 frames/s".
  const std::string& description() const { return description_; }
  // 0 if unknown.
  double duration_s() const { return duration_s_; }
  // The last error that it told of, if any.
  const std::string& last_error() const { return last_error_; }

 private:
  void take_line();

  std::string line_;
  std::shared_ptr<const FrameFormat> format_;
  std::deque<Frame> frames_;
  std::optional<FrameTime> last_time_;
  std::string description_;
  double duration_s_ = 0;
  std::string last_error_;
};

}  // namespace vitals::video
