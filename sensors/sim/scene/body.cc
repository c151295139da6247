#include "sensors/sim/scene/body.h"

#include <numbers>
#include <utility>

namespace vitals::sim {
namespace {

constexpr double belly_lag_s = 0.25;
constexpr double stride_hz = 0.9;
// Even at rest a body settles into the mattress.
constexpr double creep_m = 0.15e-3;
constexpr double creep_s = 40;

}  // namespace

Body::Body(uint64_t seed)
    : random_(seed, Random::Stream::body),
      wander_seed_(random_.bits()),
      lungs_(Random(seed, Random::Stream::breath)),
      heart_(Random(seed, Random::Stream::heart)),
      posture_(draw_posture()),
      previous_(posture_) {}

void Body::change_posture() { previous_ = std::exchange(posture_, draw_posture()); }

Body::Posture Body::draw_posture() {
  const auto between = [&](double low, double high) { return random_.uniform(low, high); };
  // Seen from the side or the back, a chest reflects less and moves less towards the sensor.
  const double facing = between(0.55, 1);
  const double shift_m = between(-0.06, 0.06);
  Posture posture{{
      // breastbone, ribs, ribs, belly, head
      {0, between(0.6, 1), between(0.8, 1), 0, between(0.8, 1.2)},
      {between(-0.1, -0.03), between(0.15, 0.45), between(0.4, 0.9), 0, between(0.3, 1)},
      {between(0.04, 0.14), between(0.15, 0.45), between(0.3, 0.8), 0, between(0.1, 0.7)},
      {between(0.08, 0.25), between(0.3, 0.7), 0, between(0.7, 1.3), between(0.1, 0.4)},
      {between(-0.3, -0.1), between(0.1, 0.3), between(0, 0.1), 0, between(0.1, 0.4)},
      // two arms, and the legs
      {between(-0.25, 0.05), between(0.1, 0.3), between(0, 0.25), 0, between(0, 0.1)},
      {between(0, 0.3), between(0.1, 0.3), between(0, 0.25), 0, between(0, 0.1)},
      {between(0.3, 0.6), between(0.15, 0.4), 0, between(0, 0.03), between(0, 0.1)},
  }};
  for (Part& part : posture) {
    part.offset_m += shift_m;
    part.strength *= std::sqrt(facing);
    part.chest_share *= facing;
    part.belly_share *= facing;
    part.heart_share *= std::sqrt(facing);
  }
  return posture;
}

void Body::scatter(const Script& script, double time_s, const Activity& activity,
                   std::vector<Scatterer>& scatterers) {
  const double chest_mm = lungs_.lift_mm(script, time_s);
  const double heart_mm = heart_.lift_mm(script, time_s, chest_mm / script.sleeper.breath_depth_mm);
  belly_mm_ = std::lerp(chest_mm, belly_mm_, std::exp((last_s_ - time_s) / belly_lag_s));
  last_s_ = time_s;

  const double turned = ease(activity.turn_progress);
  const auto twitching_limb = first_limb + Random::mix(static_cast<uint64_t>(time_s / 20)) % 3;
  for (size_t index = 0; index < posture_.size(); ++index) {
    const auto blend = [&](double Part::* field) {
      return previous_[index].*field + turned * (posture_[index].*field - previous_[index].*field);
    };
    const double lift_mm = blend(&Part::chest_share) * chest_mm +
                           blend(&Part::belly_share) * belly_mm_ +
                           blend(&Part::heart_share) * heart_mm;
    const uint64_t seed = wander_seed_ + 2 * index;
    double range_m = activity.distance_m + blend(&Part::offset_m) - lift_mm / 1000 +
                     creep_m * wander(seed, time_s / creep_s);
    const double stir_m =
        activity.stir_m + activity.twitch_m * (index == twitching_limb ? 1 : 0.02);
    if (stir_m > 0) range_m += stir_m * wander(seed + 1, 2.5 * time_s);
    if (index >= first_limb && activity.stride_m > 0) {
      range_m += activity.stride_m *
                 std::sin(std::numbers::pi * (2 * stride_hz * time_s + static_cast<double>(index)));
    }
    scatterers.push_back({range_m, activity.visibility * blend(&Part::strength)});
  }
}

}  // namespace vitals::sim
