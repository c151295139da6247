#include "sensors/sim/ward/room/mount.h"

#include <algorithm>
#include <cmath>

#include "sensors/sim/scene/constants.h"

namespace vitals::sim::ward {
namespace {

constexpr double back_lobe = 0.02;

Vector draw_mount_place(MountKind kind, const Layout& layout, Random& random) {
  switch (kind) {
    case MountKind::wall:
      return {random.uniform(-0.35, 0.35), 0.05, random.uniform(1.55, 2.15)};
    case MountKind::ceiling:
      return {random.uniform(-0.35, 0.35), random.uniform(0.5, 1.5), layout.height_m - 0.05};
    case MountKind::stand:
      return {layout.open_side * random.uniform(0.65, 0.9), random.uniform(0.15, 0.4),
              layout.bed_top_m + random.uniform(0.35, 0.6)};
    case MountKind::foot:
      break;
  }
  return {random.uniform(-0.25, 0.25), bed_foot_m + 0.08,
          layout.bed_top_m + random.uniform(0.7, 1.1)};
}

}  // namespace

Beam::Beam(double width_deg)
    : exponent_(std::log(0.5) / std::log((1 + std::cos(width_deg / 720 * turn_rad)) / 2)) {}

double Beam::gain(double cosine) const {
  return back_lobe + (1 - back_lobe) * std::pow(std::max(0.0, 1 + cosine) / 2, exponent_);
}

Mount Mount::draw(MountKind kind, const Layout& layout, Random& random) {
  const Vector place_m = draw_mount_place(kind, layout, random);
  const Vector error{random.uniform(-0.15, 0.15), random.uniform(-0.15, 0.15),
                     random.uniform(-0.15, 0.15)};
  return {kind, place_m, ((layout.breastbone_m() - place_m).normalized() + error).normalized(),
          Beam(random.uniform(65, 90))};
}

}  // namespace vitals::sim::ward
