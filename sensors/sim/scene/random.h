#pragma once

#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <span>

namespace vitals::sim {

// A seeded generator (SplitMix64). Unlike the standard distributions, it gives the same numbers
// with every compiler.
class Random {
 public:
  // Each part of a scene draws from its own stream, so that changing one leaves the others alone.
  enum class Stream { script, room, body, breath, heart, wander, visitor, sensor, loss };

  Random(uint64_t seed, Stream stream) : state_(mix(mix(seed) + static_cast<uint64_t>(stream))) {}

  uint64_t bits() { return mix(state_ += 0x9E3779B97F4A7C15); }
  double uniform(double low, double high) { return low + (high - low) * unit(bits()); }
  double phase_rad();
  bool chance(double probability) { return unit(bits()) < probability; }
  double normal();
  // Adds Gaussian noise to each value.
  void add_noise(std::span<float> values, float deviation);

  template <class Item>
  Item one_of(std::initializer_list<Item> items) {
    return std::data(items)[bits() % items.size()];
  }

  static uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
    return x ^ (x >> 31);
  }
  static double unit(uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

 private:
  uint64_t state_;
};

// Rises from 0 to 1, starting and ending at rest, as `progress` does.
double ease(double progress);

// A smooth random curve between -1 and 1 that takes a new course with each unit of `x`. It keeps
// no state, so it can be asked about any time.
double wander(uint64_t seed, double x);

}  // namespace vitals::sim
