#pragma once

#include <deque>

#include "pipeline/core/frame.h"
#include "sensors/bytes.h"
#include "sensors/io/child_process.h"

namespace vitals::video {

// A running vitals-camera, and the frames in what it writes.
class CameraChild {
 public:
  // With `loops`, a file is played at its own pace, over and over. Throws Error, also if the
  // program is not installed.
  CameraChild(const std::string& input, bool loops);

  Descriptor take_output() { return process_.take_output(); }
  void receive(ByteView output);
  std::optional<Frame> take_frame();
  // For when its output has ended. Empty if it had read all of its input.
  std::optional<std::string> failure();

  // Such as "640 x 480 at 30 frames/s".
  const std::string& description() const { return description_; }
  // 0 if unknown.
  double duration_s() const { return duration_s_; }

 private:
  void take_line();

  ChildProcess process_;
  std::string line_;
  std::shared_ptr<const FrameFormat> format_;
  std::deque<Frame> frames_;
  std::optional<FrameTime> last_time_;
  std::string description_;
  double duration_s_ = 0;
  std::string complaint_;
};

}  // namespace vitals::video
