#pragma once

#include "sensors/formats/recording/recording.h"

namespace vitals::fuzz {

// The first frames that a simulated sensor of this kind gives.
std::vector<Frame> sample_frames(SensorKind kind, size_t count);

// What every source promises: whole rows of finite values, at times that never go back.
class FrameCheck {
 public:
  void operator()(const Frame& frame);
  bool has_seen_any() const { return last_.has_value(); }

 private:
  std::optional<FrameTime> last_;
};

bool is_sound_or_video(const std::filesystem::path& path);

// Reads them to their end, and returns whether there are any.
bool check_values(Values& values);

// Reads a recording to its end, and returns whether it has frames. With `analyses`, they also go
// through its graph. Sound and video are left to their libraries, and count as having none.
bool check_recording(const std::filesystem::path& path, const RecordingOptions& options,
                     bool analyses);

}  // namespace vitals::fuzz
