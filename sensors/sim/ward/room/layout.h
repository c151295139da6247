#pragma once

#include "sensors/sim/scene/random.h"
#include "sensors/sim/ward/room/ellipsoid.h"

namespace vitals::sim::ward {

inline constexpr double bed_half_width_m = 0.45;
inline constexpr double bed_foot_m = 2.15;

// A box of a room, with the head of the bed at one wall and the door in the opposite one.
struct Layout {
  double open_side = 1;  // the sign of x on the side where people get in and out
  double half_width_m = 3;
  double length_m = 4;
  double height_m = 2.6;
  double door_x_m = 1.5;
  double bed_top_m = 0.65;

  static Layout draw(Random& random);

  // Of someone who lies on their back.
  Vector hips_m() const { return {0, 1.15, bed_top_m + 0.11}; }
  Vector breastbone_m() const { return {0, 0.75, bed_top_m + 0.22}; }
  // On the floor.
  Vector door_m() const { return {door_x_m, length_m - 0.3, 0}; }
  Vector corridor_m() const { return {door_x_m, length_m + 0.8, 0}; }
  // 1 inside the room, falling to 0 through the door.
  double visibility(const Vector& place_m) const {
    return ease((length_m + 0.5 - place_m.y()) / 0.6);
  }
};

}  // namespace vitals::sim::ward
