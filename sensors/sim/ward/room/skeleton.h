#pragma once

#include <array>

#include "sensors/sim/ward/room/person.h"

namespace vitals::sim::ward {

// Each part's axes are along it, across it and out of its front.
struct Skeleton {
  // Limbs come in pairs, and each has an upper and a lower part.
  enum Part : size_t {
    chest,
    belly,
    pelvis,
    head,
    first_arm,
    first_leg = first_arm + 4,
    count = first_leg + 4
  };

  std::array<Ellipsoid, count> parts;

  // `stride_deg` is how far one leg is swung forward, and the other back.
  Skeleton(const Pose& pose, double size, double stride_deg);
};

}  // namespace vitals::sim::ward
