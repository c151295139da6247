#include "sensors/sim/ward/events/furniture.h"

namespace vitals::sim::ward {

std::vector<Thing> draw_furniture(const Layout& layout, const Mount& mount, Random& random) {
  std::vector<Thing> things;
  const auto add = [&](size_t count, const Vector& low_m, const Vector& high_m, double strongest) {
    while (count > 0) {
      const Vector place_m{random.uniform(low_m.x(), high_m.x()),
                           random.uniform(low_m.y(), high_m.y()),
                           random.uniform(low_m.z(), high_m.z())};
      if ((place_m - mount.place_m).norm() < 0.4) continue;  // nobody mounts it behind something
      things.push_back({place_m, random.uniform(0.15, 1) * strongest});
      --count;
    }
  };
  const double top_m = layout.bed_top_m;
  // The frame under the mattress, and the rails.
  add(8, {-bed_half_width_m, 0.15, top_m - 0.3}, {bed_half_width_m, bed_foot_m, top_m - 0.12}, 0.7);
  for (const double x_m : {-bed_half_width_m, bed_half_width_m}) {
    add(3, {x_m, 0.15, top_m}, {x_m, bed_foot_m, top_m + 0.25}, 0.5);
  }
  for (Thing& thing : things) thing.is_on_bed = true;
  add(8, {-1.5, 0, 0}, {1.5, 2.6, 1.1}, 0.8);
  add(10, {-layout.half_width_m, 0, 0}, {layout.half_width_m, layout.length_m, 1.9}, 2);

  // A plane returns the wave from the point that faces the sensor.
  const Vector& at_m = mount.place_m;
  for (const Vector& place_m :
       {Vector(at_m.x(), at_m.y(), 0), Vector(at_m.x(), 0, at_m.z()),
        Vector(at_m.x(), layout.length_m, at_m.z()), Vector(at_m.x(), at_m.y(), layout.height_m)}) {
    const double range_m = (place_m - at_m).norm();
    if (range_m > 0.3) things.push_back({place_m, random.uniform(0.5, 1.5) * range_m});
  }
  for (int fold = 0; fold < 5; ++fold) {
    things.push_back({.first_place_m = draw_bedding_place(layout, random),
                      .strength = random.uniform(0.04, 0.15),
                      .is_on_bed = true,
                      .is_bedding = true});
  }
  return things;
}

Vector draw_bedding_place(const Layout& layout, Random& random) {
  return {random.uniform(-0.4, 0.4), random.uniform(0.4, 2),
          layout.bed_top_m + random.uniform(0.02, 0.2)};
}

}  // namespace vitals::sim::ward
