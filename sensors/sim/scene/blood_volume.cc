#include "sensors/sim/scene/blood_volume.h"

namespace vitals::sim {

BloodVolume::BloodVolume(uint64_t seed)
    : lungs_(Random(seed, Random::Stream::breath)), heart_(Random(seed, Random::Stream::heart)) {}

BloodVolume::State BloodVolume::at(const Script& script, double time_s) {
  constexpr double longest_step_s = 0.004;
  const Truth truth = script.truth_at(time_s);
  const double run_off_s = 0.25 * 60 / script.heart_rate_bpm(time_s);
  while (now_s_ < time_s) {
    const double step_s = std::min(longest_step_s, time_s - now_s_);
    now_s_ = std::min(now_s_ + longest_step_s, time_s);
    state_.lung_fill = lungs_.lift_mm(script, now_s_) / script.sleeper.breath_depth_mm;
    const double inflow =
        heart_.lift_mm(script, now_s_, state_.lung_fill) / script.sleeper.heartbeat_mm;
    filled_ += (2 * inflow * (1 - 0.15 * state_.lung_fill) - filled_) * step_s / run_off_s;
    mean_ += (filled_ - mean_) * step_s / 3;
    state_.stir += ((truth.is_moving ? 1 : 0) - state_.stir) * step_s / 0.15;
  }
  state_.pulse = filled_ - mean_ - 0.2 * state_.lung_fill;
  state_.is_there = truth.whereabouts != Whereabouts::away;
  return state_;
}

}  // namespace vitals::sim
