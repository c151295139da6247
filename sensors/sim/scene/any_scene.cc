#include "sensors/sim/scene/any_scene.h"

#include <utility>

#include "sensors/sim/scene/camera_scene.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/ppg_scene.h"
#include "sensors/sim/scene/sonar_scene.h"
#include "sensors/sim/scene/uwb_radar.h"

namespace vitals::sim {
namespace {

// The lift of the breastbone. It shows nothing of turning or leaving.
class ChestScene : public FrameReader {
 public:
  explicit ChestScene(Script script) : script_(std::move(script)) {}

  std::optional<Frame> next() override {
    const double time_s = static_cast<double>(index_++) / format_->rate_hz;
    const double breath_mm = lungs_.lift_mm(script_, time_s);
    const double heart_mm =
        heart_.lift_mm(script_, time_s, breath_mm / script_.sleeper.breath_depth_mm);
    const double lift_mm = script_.settledness(time_s) * (breath_mm + heart_mm);
    return row_frame(from_seconds(time_s), format_, {lift_mm + 0.005 * random_.normal()});
  }

 private:
  Script script_;
  std::shared_ptr<const FrameFormat> format_ = channel_format(50, {"displacement"}, "mm");
  Lungs lungs_{Random(script_.seed, Random::Stream::breath)};
  Heart heart_{Random(script_.seed, Random::Stream::heart)};
  Random random_{script_.seed, Random::Stream::sensor};
  uint64_t index_ = 0;
};

}  // namespace

std::optional<double> usual_distance_m(SensorKind kind) {
  if (kind == SensorKind::sonar) return 0.6;
  if (kind == SensorKind::doppler) return 1;
  return std::nullopt;
}

std::unique_ptr<FrameReader> make_scene(SensorKind kind, Script script) {
  switch (kind) {
    case SensorKind::ppg:
      return std::make_unique<PpgScene>(std::move(script), PpgSettings{.is_oximeter = true});
    case SensorKind::sonar:
      return std::make_unique<SonarScene>(script, SonarSettings{.drift_ppm = 20});
    case SensorKind::doppler:
      return std::make_unique<DopplerScene>(std::move(script));
    case SensorKind::camera:
      return std::make_unique<CameraScene>(std::move(script));
    case SensorKind::chest:
      return std::make_unique<ChestScene>(std::move(script));
    case SensorKind::uwb:
      break;
  }
  return std::make_unique<UwbScene>(std::move(script));
}

}  // namespace vitals::sim
