#include "sensors/sim/ward/room/layout.h"

namespace vitals::sim::ward {

Layout Layout::draw(Random& random) {
  const double side = random.one_of({-1.0, 1.0});
  return {.open_side = side,
          .half_width_m = random.uniform(2.8, 3.4),
          .length_m = random.uniform(3.5, 4.6),
          .height_m = random.uniform(2.4, 2.9),
          .door_x_m = side * random.uniform(-0.8, 2.3),
          .bed_top_m = random.uniform(0.55, 0.78)};
}

}  // namespace vitals::sim::ward
