#pragma once

#include <Eigen/Core>

namespace vitals::sim::ward {

// In metres: x is across the bed from its middle, y is from the wall at its head, and z is up from
// the floor.
using Vector = Eigen::Vector3d;

// The point of a surface that faces a viewer, and so returns the viewer's wave.
struct Glint {
  Vector place_m;
  double range_m;
  double curvature_radius_m;  // the amplitude of the echo is in proportion to it
};

struct Ellipsoid {
  Vector centre_m = Vector::Zero();
  Vector radii_m = Vector::Ones();
  Eigen::Matrix3d axes = Eigen::Matrix3d::Identity();  // one unit column for each radius

  // By geometrical optics, for a viewer who is far off compared with the radii.
  Glint glint_from(const Vector& viewer_m) const;
  // The share of an echo's amplitude that gets past it, there and back. The edge of its shadow is
  // as wide as the first Fresnel zone.
  double transmission(const Vector& viewer_m, const Vector& target_m, double wavelength_m) const;
};

// The radius of curvature of a chest from the front, whose echo has a strength of 1.
inline constexpr double chest_curvature_m = 0.26;

// Something that reflects, at one moment.
struct Surface {
  Ellipsoid shape{};
  double reflectivity = 1;   // bare skin has 1
  double opacity = 0;        // 0 for what is too small or too thin to cast a shadow
  bool has_detours = false;  // large enough for its echoes by way of other things to count

  // It is as strong from every side.
  static Surface point(const Vector& place_m, double strength) {
    constexpr double radius_m = 1e-3;
    return {{place_m, Vector::Constant(radius_m)}, strength * chest_curvature_m / radius_m};
  }
};

}  // namespace vitals::sim::ward
