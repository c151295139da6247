#include "sensors/sim/ward/room/thing.h"

#include <algorithm>
#include <cmath>

#include "sensors/sim/scene/constants.h"
#include "sensors/sim/scene/random.h"

namespace vitals::sim::ward {

Vector Thing::place_at(double time_s) const {
  Vector place_m = first_place_m;
  const auto next = std::ranges::upper_bound(shifts, time_s, {}, &Shift::start_s);
  if (next != shifts.begin()) {
    const Shift& shift = *(next - 1);
    if (next - 1 != shifts.begin()) place_m = (next - 2)->to_m;
    place_m += ease(shift.progress(time_s)) * (shift.to_m - place_m);
  }
  if (!swing) return place_m;
  const double cycles = swing->rate_hz * time_s;
  const double size = 1 + 0.8 * swing->gustiness * wander(swing->seed, cycles / 4);
  const double slip = 0.3 * wander(swing->seed + 1, time_s / 30) +
                      0.5 * swing->gustiness * wander(swing->seed + 2, cycles / 3);
  return place_m + swing->reach_m * size * std::sin(turn_rad * (cycles + slip));
}

void Thing::add_surfaces(const Vector& place_m, std::vector<Surface>& surfaces) const {
  surfaces.push_back(Surface::point(place_m, strength));
  if (shading_radii_m) {
    // Just below the point that reflects, which it would otherwise hide.
    const Vector centre_m = place_m - Vector(0, 0, shading_radii_m->z() + 0.04);
    surfaces.push_back({.shape = {centre_m, *shading_radii_m}, .reflectivity = 0, .opacity = 0.8});
  }
}

}  // namespace vitals::sim::ward
