#include "sensors/sim/ward/room/moving_body.h"

#include <algorithm>
#include <cmath>

#include "sensors/sim/scene/constants.h"

namespace vitals::sim::ward {
namespace {

constexpr double rib_lag_s = 0.2;    // the diaphragm leads
constexpr double flank_share = 0.3;  // of the front's rise, by which a part swells to each side
constexpr double fold_height_m = 0.04;
constexpr double strides_a_metre = 0.8;

// 1 in the middle of the span, and 0 at its ends.
double faded(const Span& span, double time_s, double fade_s) {
  return ease(std::min(time_s - span.start_s, span.end_s() - time_s) / fade_s);
}

// The side that bears the weight stays where it is. Face down, that is the front, and the back
// rises by much less than the front would have.
void inflate(Ellipsoid& part, double depth_m) {
  const Vector front = part.axes.col(2);
  const double prone = ease((-front.z() - 0.5) / 0.45);
  const double growth_m = depth_m * std::lerp(1, 0.3, prone);
  part.centre_m += front * growth_m * (0.5 - prone);
  part.centre_m.z() += flank_share * growth_m * std::abs(part.axes.col(1).z());
  part.radii_m += Vector(flank_share, flank_share, 0.5) * growth_m;
}

// How much of a shake reaches a part.
double shaken_share(const Shake& shake, size_t part) {
  const size_t side = Random::mix(static_cast<uint64_t>(shake.start_s)) % 2;
  const auto of_limb = [&](size_t first) {
    if (part == first + 2 * side + 1) return 1.0;
    return part == first + 2 * side ? 0.5 : 0.02;
  };
  if (shake.of == Shake::Of::arm) return of_limb(Skeleton::first_arm);
  if (shake.of == Shake::Of::leg) return of_limb(Skeleton::first_leg);
  if (shake.of == Shake::Of::trunk) return part <= Skeleton::belly ? 1 : 0.25;
  return part < Skeleton::first_arm ? 0.4 : 1;
}

}  // namespace

MovingBody::MovingBody(const Person& person)
    : person_(&person),
      lungs_(Random(person.physiology.seed, Random::Stream::breath)),
      heart_(Random(person.physiology.seed, Random::Stream::heart)) {
  Random random(person.physiology.seed, Random::Stream::body);
  wander_seed_ = random.bits();
  for (Fold& fold : folds_) {
    fold = {random.one_of({Skeleton::chest, Skeleton::belly}),
            Vector{0.6 * random.normal(), random.normal(), 0.6 + random.normal()}.normalized(),
            random.uniform(0.08, 0.28)};
  }
}

void MovingBody::add_surfaces(const Pose& pose, double visibility, double time_s,
                              std::vector<Surface>& surfaces) {
  const auto move = person_->move_at(time_s);
  double stride_deg = 0;
  if (move && move->is_walk) {
    const double to_go_m = (move->to.hips_m - pose.hips_m).norm();
    stride_deg = 22 * faded(*move, time_s, 0.3) * std::sin(turn_rad * strides_a_metre * to_go_m);
  }
  Skeleton skeleton(pose, person_->size, stride_deg);
  breathe(skeleton, time_s);
  sway(skeleton, pose, time_s);
  if (move)
    shake(skeleton, {{move->start_s, move->duration_s}, Shake::Of::everything, move->stir_m},
          time_s);
  if (const auto own = person_->shake_at(time_s)) shake(skeleton, *own, time_s);

  for (size_t part = 0; part < Skeleton::count; ++part) {
    const bool is_limb = part >= Skeleton::first_arm;
    // A limb tapers and bends, so less of it is in phase than of an ellipsoid.
    surfaces.push_back({.shape = skeleton.parts[part],
                        .reflectivity = visibility * (is_limb ? 0.4 : 1),
                        .opacity = is_limb ? 0 : visibility,
                        .has_detours = !is_limb});
  }
  for (const Fold& fold : folds_) {
    const Ellipsoid& part = skeleton.parts[fold.part];
    const Vector place_m = part.centre_m + part.axes * (part.radii_m.cwiseProduct(fold.direction) +
                                                        fold_height_m * fold.direction);
    surfaces.push_back(Surface::point(place_m, visibility * fold.strength));
  }
}

void MovingBody::breathe(Skeleton& skeleton, double time_s) {
  const Script& script = person_->physiology;
  const double lift_mm = lungs_.lift_mm(script, time_s);
  const double beat_mm = heart_.lift_mm(script, time_s, lift_mm / script.sleeper.breath_depth_mm);
  lagging_mm_ = std::lerp(lift_mm, lagging_mm_, std::exp((last_s_ - time_s) / rib_lag_s));
  last_s_ = time_s;

  double chest_mm = person_->chest_share * lagging_mm_;
  double belly_mm = person_->belly_share * lift_mm;
  if (const auto obstruction = person_->obstruction_at(time_s)) {
    const double closed = faded(*obstruction, time_s, 2);
    const double effort = std::lerp(0.7, 2.2, ease((time_s - obstruction->start_s) / 75));
    chest_mm = std::lerp(chest_mm, -effort * person_->chest_share * lift_mm, closed);
    belly_mm *= std::lerp(1, effort, closed);
  }
  inflate(skeleton.parts[Skeleton::chest], (chest_mm + beat_mm) / 1000);
  inflate(skeleton.parts[Skeleton::belly], (belly_mm + 0.4 * beat_mm) / 1000);
  // The ribs lift the shoulders, and the whole body recoils from each beat.
  const Vector spine = skeleton.parts[Skeleton::chest].axes.col(0);
  for (size_t part = 0; part < Skeleton::count; ++part) {
    const bool is_lifted =
        part == Skeleton::chest || (part >= Skeleton::head && part < Skeleton::first_leg);
    skeleton.parts[part].centre_m +=
        spine * ((is_lifted ? 0.1 * chest_mm : 0) + 0.2 * beat_mm) / 1000;
  }
}

void MovingBody::sway(Skeleton& skeleton, const Pose& pose, double time_s) const {
  constexpr double settling_m = 0.15e-3;  // even a body at rest sinks into the mattress
  const Vector settled_m = settling_m * drift(0, time_s / 40);
  Vector sway_m = Vector::Zero();
  if (pose.sway_m > 0) {
    sway_m = pose.sway_m * (drift(1, time_s / 3) + 0.25 * drift(2, time_s / 0.8));
    sway_m.z() *= 0.15;
  }
  for (size_t part = 0; part < Skeleton::count; ++part) {
    Vector& centre_m = skeleton.parts[part].centre_m;
    const bool is_leg = part >= Skeleton::first_leg;
    centre_m += settled_m + (is_leg ? 0.3 : 1) * sway_m;
    if (pose.gesture_m > 0 && part >= Skeleton::first_arm && !is_leg) {
      centre_m += pose.gesture_m * ease(0.6 + wander(wander_seed_, time_s / 5)) *
                  drift(3 + part, 1.2 * time_s);
    }
  }
}

void MovingBody::shake(Skeleton& skeleton, const Shake& shake, double time_s) const {
  const double size_m = shake.size_m * faded(shake, time_s, std::min(0.5, shake.duration_s / 2));
  const double beat =
      std::sin(turn_rad * shake.rate_hz * time_s + wander(wander_seed_ + 1, time_s / 2));
  for (size_t index = 0; index < Skeleton::count; ++index) {
    Ellipsoid& part = skeleton.parts[index];
    const uint64_t use = 3 + Skeleton::count + index;
    const Vector way = shake.rate_hz > 0
                           ? Vector(beat * (part.axes.col(2) + 0.5 * drift(use, time_s / 4)))
                           : drift(use, 2 * time_s);
    part.centre_m += size_m * shaken_share(shake, index) * way;
  }
}

Vector MovingBody::drift(uint64_t use, double x) const {
  const uint64_t seed = wander_seed_ + 3 * (use + 1);
  return {wander(seed, x), wander(seed + 1, x), wander(seed + 2, x)};
}

}  // namespace vitals::sim::ward
