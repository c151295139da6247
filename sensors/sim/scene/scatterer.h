#pragma once

namespace vitals::sim {

// A point that reflects. An echo by way of a wall is one too, at half the length of its path.
struct Scatterer {
  double range_m = 0;
  double strength = 0;  // an amplitude, before any loss with distance; a whole chest has about 1
};

}  // namespace vitals::sim
