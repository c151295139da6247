#pragma once

#include <optional>
#include <vector>

#include "sensors/sim/scene/script.h"
#include "sensors/sim/ward/room/ellipsoid.h"

namespace vitals::sim::ward {

// An edge or a corner of furniture, a fold of cloth, or a part of a machine.
struct Thing {
  // It is carried or pushed to another place.
  struct Shift : Span {
    Vector to_m = Vector::Zero();
  };
  struct Swing {
    Vector reach_m = Vector::Zero();
    double rate_hz = 0;
    double gustiness = 0;  // 0 for a motor and 1 for a draught
    uint64_t seed = 0;     // what one draught moves has the same
  };

  Vector first_place_m = Vector::Zero();
  double strength = 0;
  std::optional<Vector> shading_radii_m{};
  std::optional<Swing> swing{};
  std::vector<Shift> shifts{};  // in order of time
  bool is_on_bed = false;       // a part of the bed, or its bedding
  bool is_bedding = false;

  const Vector& last_place_m() const { return shifts.empty() ? first_place_m : shifts.back().to_m; }
  Vector place_at(double time_s) const;
  void add_surfaces(const Vector& place_m, std::vector<Surface>& surfaces) const;
};

}  // namespace vitals::sim::ward
