#include "sensors/sim/ward/room/skeleton.h"

#include <cmath>

#include <Eigen/Geometry>

#include "sensors/sim/scene/constants.h"

namespace vitals::sim::ward {
namespace {

// From one of two unit vectors at right angles towards the other.
Vector turned_towards(const Vector& from, const Vector& to, double angle_deg) {
  const double angle_rad = angle_deg / 360 * turn_rad;
  return std::cos(angle_rad) * from + std::sin(angle_rad) * to;
}

// `across` need only be roughly at right angles to `along`.
Eigen::Matrix3d axes_along(const Vector& along, const Vector& across) {
  const Vector front = across.cross(along).normalized();
  Eigen::Matrix3d axes;
  axes << along, along.cross(front), front;
  return axes;
}

}  // namespace

Skeleton::Skeleton(const Pose& pose, double size, double stride_deg) {
  const Vector up = Vector::UnitZ();
  const Vector ahead = turned_towards(Vector::UnitY(), Vector::UnitX(), pose.heading_deg);
  const Vector level = up.cross(ahead);
  const Vector spine = turned_towards(up, -ahead, pose.recline_deg);
  const Vector across = turned_towards(level, level.cross(spine), pose.roll_deg);
  const Eigen::Matrix3d trunk = axes_along(spine, across);
  const auto on_spine = [&](double height_m, const Vector& radii_m) {
    return Ellipsoid{pose.hips_m + size * height_m * spine, size * radii_m, trunk};
  };
  parts[pelvis] = on_spine(0, {0.12, 0.17, 0.1});
  parts[belly] = on_spine(0.18, {0.14, 0.15, 0.11});
  parts[chest] = on_spine(0.41, {0.17, 0.17, 0.11});
  parts[head] = on_spine(0.7, {0.115, 0.08, 0.095});

  // Returns its far end.
  const auto add_limb = [&](size_t index, const Vector& joint_m, const Vector& along,
                            double length_m, double radius_m) -> Vector {
    parts[index] = {joint_m + size * length_m / 2 * along,
                    size * Vector(length_m / 2, radius_m, radius_m), axes_along(along, across)};
    return joint_m + size * length_m * along;
  };
  for (const size_t second : {0, 1}) {
    const double side = second == 0 ? 1 : -1;
    const double swing_deg = side * stride_deg;
    const auto arm = [&](double angle_deg) {
      return turned_towards(-spine, trunk.col(2), angle_deg - swing_deg);
    };
    const auto leg = [&](double angle_deg) {
      return turned_towards(-up, ahead, angle_deg + swing_deg);
    };
    const Vector shoulder_m = pose.hips_m + size * (0.52 * spine + side * 0.22 * across);
    const Vector elbow_m =
        add_limb(first_arm + 2 * second, shoulder_m, arm(65 * pose.reach), 0.3, 0.045);
    add_limb(first_arm + 2 * second + 1, elbow_m, arm(10 + 85 * pose.reach), 0.38, 0.035);
    const Vector hip_m = pose.hips_m + size * side * 0.09 * across;
    const Vector knee_m = add_limb(first_leg + 2 * second, hip_m, leg(pose.thigh_deg), 0.45, 0.075);
    add_limb(first_leg + 2 * second + 1, knee_m, leg(pose.shin_deg), 0.45, 0.05);
  }
}

}  // namespace vitals::sim::ward
