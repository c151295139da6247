#pragma once

#include <array>

#include "sensors/sim/ward/room/layout.h"
#include "sensors/sim/ward/room/person.h"

namespace vitals::sim::ward {

// At this place on the floor.
Pose standing(const Vector& place_m, double heading_deg, double size);
Pose seated(const Vector& hips_m, double heading_deg);
Pose lying(const Vector& hips_m, double roll_deg = 0, double recline_deg = 90);
double heading_deg(const Vector& from_m, const Vector& to_m);

// Appends one person's moves, one after the other.
class Actor {
 public:
  // It starts at `start_s`, or once the person's earlier moves are over. The others must outlive
  // it.
  Actor(Person& person, const Layout& layout, double start_s);

  double now_s() const { return now_s_; }
  const Pose& pose() const { return person_->last_pose(); }

  void wait(double duration_s) { now_s_ += duration_s; }
  void wait_until(double time_s) { now_s_ = std::max(now_s_, time_s); }
  void move(double duration_s, const Pose& to, double stir_m = 0.01);
  void stand_up(double duration_s, const Vector& place_m);
  void walk_to(const Vector& place_m, double speed_m_per_s);
  // Both go round the foot of the bed.
  void walk_in(const Vector& bedside_m, double speed_m_per_s);
  void walk_out(double speed_m_per_s);
  // In the pose that they have, as in a wheelchair.
  void ride_out(double speed_m_per_s);
  // Turns to the bed. At an `effort` of 0 they only look; at 1 they bend over it and work.
  void attend(double effort);

 private:
  Vector foot_corner_m(double x_m) const;
  std::array<Vector, 3> way_out_m() const;

  Person* person_;
  const Layout* layout_;
  double now_s_;
};

}  // namespace vitals::sim::ward
