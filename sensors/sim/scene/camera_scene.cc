#include "sensors/sim/scene/camera_scene.h"

#include <array>
#include <utility>

#include "sensors/core/frame_formats.h"

namespace vitals::sim {
namespace {

constexpr std::array skin{180.0, 135.0, 115.0};
// How much blood darkens each colour, against green.
constexpr std::array absorption{0.43, 1.0, 0.69};

}  // namespace

CameraScene::CameraScene(Script script, const CameraSettings& settings)
    : script_(std::move(script)),
      settings_(settings),
      format_(camera_format(settings.rate_hz)),
      blood_(script_.seed),
      random_(script_.seed, Random::Stream::sensor),
      wander_seed_(random_.bits()) {}

std::optional<Frame> CameraScene::next() {
  const double time_s = time_s_;
  const double sag = settings_.slowing * (1 + wander(wander_seed_, time_s / 10)) / 2;
  time_s_ += 1 / (settings_.rate_hz * (1 - sag));

  const BloodVolume::State blood = blood_.at(script_, time_s);
  Frame frame{.time = from_seconds(time_s), .format = format_, .values = {0, 0, 0, 0}};
  if (!blood.is_there) return frame;
  const double movement = settings_.sway + 0.05 * blood.stir;
  const double shading = 1 + 0.003 * blood.lung_fill +
                         0.02 * wander(wander_seed_ + 1, time_s / 30) +
                         movement * wander(wander_seed_ + 2, 2 * time_s);
  const double glint = 30 * movement * wander(wander_seed_ + 3, 2 * time_s);  // is white
  for (size_t colour = 0; colour < skin.size(); ++colour) {
    const double reflected =
        skin[colour] * (1 - settings_.pulse_share * absorption[colour] * blood.pulse);
    const double value =
        settings_.light * shading * (reflected + glint) + settings_.noise * random_.normal();
    frame.values[colour] = static_cast<float>(std::clamp(value, 0.0, 255.0));
  }
  frame.values.back() = 1;
  return frame;
}

}  // namespace vitals::sim
