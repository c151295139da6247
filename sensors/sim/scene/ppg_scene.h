#pragma once

#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/blood_volume.h"

namespace vitals::sim {

// The defaults are those of a 10-bit converter.
struct PpgSettings {
  // Movement that goes on all the time, beside that of the script.
  enum class Motion {
    none,
    finger,  // bending about 2.5 times a second, as large as the pulse
    wrist,   // swinging about once in 2 s, twice as large as the pulse
  };

  double rate_hz = 100;
  double level = 512;
  double pulse = 100;  // foot to peak; negative for received light, which dips at each beat
  double noise = 1;    // RMS
  Motion motion = Motion::none;
  double motion_start_s = 0;
  bool is_oximeter = false;  // adds the channels spo2 and probe_off
};

// A script as a sensor on the finger sees it. It is taken off while the sleeper is away.
class PpgScene : public FrameReader {
 public:
  explicit PpgScene(Script script, const PpgSettings& settings = {});

  // A frame is one row.
  std::optional<Frame> next() override;
  const Script& script() const { return script_; }
  double last_beat_s() const { return blood_.last_beat_s(); }

 private:
  double steady_motion(double time_s) const;

  Script script_;
  PpgSettings settings_;
  std::shared_ptr<const FrameFormat> format_;
  BloodVolume blood_;
  Random random_;
  uint64_t wander_seed_;
  uint64_t index_ = 0;
};

}  // namespace vitals::sim
