#pragma once

#include <cmath>
#include <numbers>
#include <random>

#include "tests/pipeline/stages/playing.h"

namespace vitals {

// From 0 to 1 and back, so many times a minute.
inline double cycles(double time_s, double per_minute) {
  return (1 - std::cos(2 * std::numbers::pi * time_s * per_minute / 60)) / 2;
}

// A chest belt with a little noise, around a chest that moves by `chest_mm` at each time.
inline std::function<double(double)> with_belt_noise(std::function<double(double)> chest_mm) {
  return [chest_mm = std::move(chest_mm), random = std::mt19937(1)](double time_s) mutable {
    return chest_mm(time_s) + std::normal_distribution(0.0, 0.01)(random);
  };
}

inline Playback belt_of(std::function<double(double)> chest_mm) {
  return {builtin_graph("chest"), sampled(10, with_belt_noise(std::move(chest_mm)))};
}

}  // namespace vitals
