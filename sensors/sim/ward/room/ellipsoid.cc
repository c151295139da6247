#include "sensors/sim/ward/room/ellipsoid.h"

#include <algorithm>
#include <cmath>

#include "sensors/sim/scene/random.h"

namespace vitals::sim::ward {
namespace {

// Waves creep round a body, so even the middle of its shadow is not dark.
constexpr double deepest_shadow = 0.88;
constexpr double widest_shadow_edge_m = 0.25;

}  // namespace

Glint Ellipsoid::glint_from(const Vector& viewer_m) const {
  const Vector to_viewer_m = viewer_m - centre_m;
  const double distance_m = std::max(to_viewer_m.norm(), 1e-6);
  const Vector scaled_m = radii_m.cwiseProduct(axes.transpose() * to_viewer_m) / distance_m;
  const double reach_m = std::max(scaled_m.norm(), radii_m.minCoeff());
  return {.place_m = centre_m + axes * radii_m.cwiseProduct(scaled_m) / reach_m,
          .range_m = std::max(0.0, distance_m - reach_m),
          .curvature_radius_m = radii_m.prod() / (reach_m * reach_m)};
}

double Ellipsoid::transmission(const Vector& viewer_m, const Vector& target_m,
                               double wavelength_m) const {
  const Vector path_m = target_m - viewer_m;
  const Vector from_centre_m = viewer_m - centre_m;
  const auto nearest_share = [](const Vector& start, const Vector& path) {
    return std::clamp(-start.dot(path) / std::max(path.squaredNorm(), 1e-12), 0.0, 1.0);
  };
  const double bound_m = radii_m.maxCoeff() + widest_shadow_edge_m;
  if ((from_centre_m + nearest_share(from_centre_m, path_m) * path_m).squaredNorm() >
      bound_m * bound_m) {
    return 1;
  }

  // In these coordinates it is the unit sphere.
  const Vector start = (axes.transpose() * from_centre_m).cwiseQuotient(radii_m);
  const Vector path = (axes.transpose() * path_m).cwiseQuotient(radii_m);
  const double share = nearest_share(start, path);
  const Vector nearest = start + share * path;
  const double miss = nearest.norm();
  if (miss < 1e-6) return 1 - deepest_shadow;
  const double clearance_m = (miss - 1) * miss / nearest.cwiseQuotient(radii_m).norm();
  const double fresnel_m = std::sqrt(wavelength_m * path_m.norm() * share * (1 - share));
  const double edge_m = std::min(std::max(fresnel_m, wavelength_m), widest_shadow_edge_m);
  return 1 - deepest_shadow * ease(0.5 - clearance_m / (2 * edge_m));
}

}  // namespace vitals::sim::ward
