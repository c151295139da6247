#pragma once

#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/blood_volume.h"

namespace vitals::sim {

struct CameraSettings {
  double rate_hz = 30;
  double slowing = 0;          // the share by which the frame rate sags now and then
  double light = 1;            // 1 gives skin a green of 135
  double pulse_share = 0.006;  // of the green, foot to peak
  double noise = 0.05;         // RMS, in the mean of each colour
  double sway = 0.003;         // the share by which small head movements change the shading
};

// A script as the mean colour of the sleeper's face.
class CameraScene : public FrameReader {
 public:
  explicit CameraScene(Script script, const CameraSettings& settings = {});

  std::optional<Frame> next() override;
  const Script& script() const { return script_; }

 private:
  Script script_;
  CameraSettings settings_;
  std::shared_ptr<const FrameFormat> format_;
  BloodVolume blood_;
  Random random_;
  uint64_t wander_seed_;
  double time_s_ = 0;
};

}  // namespace vitals::sim
