#include "sensors/sim/ward/events/actor.h"

#include <algorithm>
#include <cmath>

#include "sensors/sim/scene/constants.h"

namespace vitals::sim::ward {

Pose standing(const Vector& place_m, double heading_deg, double size) {
  return {.hips_m = {place_m.x(), place_m.y(), 0.93 * size},
          .heading_deg = heading_deg,
          .sway_m = 0.008,
          .gesture_m = 0.01};
}

Pose seated(const Vector& hips_m, double heading_deg) {
  return {.hips_m = hips_m,
          .heading_deg = heading_deg,
          .recline_deg = 5,
          .thigh_deg = 85,
          .reach = 0.3,
          .sway_m = 0.003};
}

Pose lying(const Vector& hips_m, double roll_deg, double recline_deg) {
  const double on_side = std::abs(std::sin(roll_deg / 360 * turn_rad));
  return {.hips_m = hips_m + Vector(0, 0, 0.06 * on_side),
          .recline_deg = recline_deg,
          .roll_deg = roll_deg,
          .thigh_deg = 90,
          .shin_deg = 90,
          .reach = 0.5 * on_side};
}

double heading_deg(const Vector& from_m, const Vector& to_m) {
  return std::atan2(to_m.x() - from_m.x(), to_m.y() - from_m.y()) * 360 / turn_rad;
}

Actor::Actor(Person& person, const Layout& layout, double start_s)
    : person_(&person), layout_(&layout), now_s_(start_s) {
  if (!person.moves.empty()) wait_until(person.moves.back().end_s());
}

void Actor::move(double duration_s, const Pose& to, double stir_m) {
  person_->moves.push_back({{now_s_, duration_s}, to, stir_m});
  now_s_ += duration_s;
}

void Actor::stand_up(double duration_s, const Vector& place_m) {
  move(duration_s, standing(place_m, pose().heading_deg, person_->size), 0.02);
}

void Actor::walk_to(const Vector& place_m, double speed_m_per_s) {
  const Pose to = standing(place_m, heading_deg(pose().hips_m, place_m), person_->size);
  move(std::max(0.5, (to.hips_m - pose().hips_m).norm() / speed_m_per_s), to);
  person_->moves.back().is_walk = true;
}

void Actor::walk_in(const Vector& bedside_m, double speed_m_per_s) {
  for (const Vector& place_m : {layout_->door_m(), foot_corner_m(bedside_m.x()), bedside_m}) {
    walk_to(place_m, speed_m_per_s);
  }
}

void Actor::walk_out(double speed_m_per_s) {
  for (const Vector& place_m : way_out_m()) walk_to(place_m, speed_m_per_s);
}

void Actor::ride_out(double speed_m_per_s) {
  for (const Vector& place_m : way_out_m()) {
    Pose to = pose();
    to.heading_deg = heading_deg(to.hips_m, place_m);
    to.hips_m.head<2>() = place_m.head<2>();
    move(std::max(0.5, (to.hips_m - pose().hips_m).norm() / speed_m_per_s), to, 0.003);
  }
}

void Actor::attend(double effort) {
  Pose to = standing(pose().hips_m, heading_deg(pose().hips_m, {0, 0.9, 0}), person_->size);
  to.recline_deg = -45 * effort;
  to.reach = effort;
  to.sway_m += 0.025 * effort;
  to.gesture_m += 0.1 * effort;
  move(1.5, to);
}

Vector Actor::foot_corner_m(double x_m) const {
  return {std::copysign(std::max(std::abs(x_m), 0.85), x_m),
          std::min(bed_foot_m + 0.45, layout_->door_m().y()), 0};
}

std::array<Vector, 3> Actor::way_out_m() const {
  return {foot_corner_m(pose().hips_m.x()), layout_->door_m(), layout_->corridor_m()};
}

}  // namespace vitals::sim::ward
