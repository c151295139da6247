#include "sensors/sim/scene/random.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace vitals::sim {
namespace {

constexpr size_t table_size = 1 << 16;

// Evenly spaced quantiles of the normal distribution. Looking one up is several times as fast as
// computing a deviate, and noise is most of the work of making a frame.
const std::vector<float>& normal_quantiles() {
  static const std::vector<float> table = [] {
    std::vector<float> quantiles(table_size);
    double x = 0;
    for (size_t i = 0; i < table_size / 2; ++i) {
      const double target = (static_cast<double>(i) + 0.5) / table_size;
      for (int step = 0; step < 3; ++step) {  // Newton's method, from the quantile before
        const double density = std::exp(-x * x / 2) / std::sqrt(2 * std::numbers::pi);
        x += (target - std::erf(x / std::numbers::sqrt2) / 2) / density;
      }
      quantiles[2 * i] = static_cast<float>(x);
      quantiles[2 * i + 1] = static_cast<float>(-x);
    }
    return quantiles;
  }();
  return table;
}

}  // namespace

double Random::phase_rad() { return uniform(0, 2 * std::numbers::pi); }

double Random::normal() { return normal_quantiles()[bits() % table_size]; }

void Random::add_noise(std::span<float> values, float deviation) {
  const std::vector<float>& quantiles = normal_quantiles();
  uint64_t draw = 0;
  for (size_t i = 0; i < values.size(); ++i, draw /= table_size) {
    if (i % 4 == 0) draw = bits();
    values[i] += deviation * quantiles[draw % table_size];
  }
}

double ease(double progress) {
  const double x = std::clamp(progress, 0.0, 1.0);
  return x * x * (3 - 2 * x);
}

double wander(uint64_t seed, double x) {
  const uint64_t base = Random::mix(seed);
  const double shifted = x + Random::unit(base);  // or all curves would turn at the same moments
  const double whole = std::floor(shifted);
  const auto knot = [&](double index) {
    return 2 * Random::unit(
                   Random::mix(base + static_cast<uint64_t>(static_cast<int64_t>(index)))) -
           1;
  };
  return std::lerp(knot(whole), knot(whole + 1), ease(shifted - whole));
}

}  // namespace vitals::sim
