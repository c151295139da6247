#include "sensors/sim/scene/ppg_scene.h"

#include <numbers>
#include <utility>

#include "sensors/core/frame_formats.h"

namespace vitals::sim {

PpgScene::PpgScene(Script script, const PpgSettings& settings)
    : script_(std::move(script)),
      settings_(settings),
      format_(ppg_format(settings.rate_hz, settings.is_oximeter)),
      blood_(script_.seed),
      random_(script_.seed, Random::Stream::sensor),
      wander_seed_(random_.bits()) {}

double PpgScene::steady_motion(double time_s) const {
  if (settings_.motion == PpgSettings::Motion::none) return 0;
  const bool is_finger = settings_.motion == PpgSettings::Motion::finger;
  // Nobody keeps exact time, or moves the same way there and back.
  const double turns = (is_finger ? 2.5 : 0.5) * (time_s + 0.3 * wander(wander_seed_, time_s / 4));
  const double angle_rad = 2 * std::numbers::pi * turns;
  const double size = (is_finger ? 0.5 : 1) * (1 + 0.3 * wander(wander_seed_ + 1, time_s / 3));
  return ease(time_s - settings_.motion_start_s) * size *
         (std::sin(angle_rad) + 0.2 * std::sin(2 * angle_rad));
}

std::optional<Frame> PpgScene::next() {
  const double time_s = static_cast<double>(index_++) / settings_.rate_hz;
  const BloodVolume::State blood = blood_.at(script_, time_s);
  const double artefact = steady_motion(time_s) + 0.3 * wander(wander_seed_ + 2, time_s / 20) +
                          2.5 * blood.stir * wander(wander_seed_ + 3, 4 * time_s);
  const double signal = blood.is_there ? settings_.pulse * (blood.pulse + artefact) : 0;
  const double value = settings_.level + signal + settings_.noise * random_.normal();
  if (!settings_.is_oximeter) return row_frame(from_seconds(time_s), format_, {value});
  const bool has_pulse = script_.truth_at(time_s).heart_rate_bpm.has_value();
  const double spo2 = has_pulse ? std::round(97 + wander(wander_seed_ + 4, time_s / 30)) : 0;
  return row_frame(from_seconds(time_s), format_, {value, spo2, blood.is_there ? 0 : 1});
}

}  // namespace vitals::sim
