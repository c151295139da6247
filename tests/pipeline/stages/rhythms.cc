#include "tests/pipeline/stages/rhythms.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <random>

namespace vitals {
namespace {

constexpr double rhythm_length_s = 400;

double bell(double x) { return std::exp(-x * x / 2); }

}  // namespace

Rhythm Rhythm::repeating(const std::vector<double>& intervals_s, const std::vector<double>& sizes) {
  Rhythm rhythm;
  std::mt19937 random(1);
  double time_s = -3;
  for (size_t k = 0; time_s < rhythm_length_s; ++k) {
    time_s += intervals_s[k % intervals_s.size()] * std::normal_distribution(1.0, 0.012)(random);
    rhythm.times_s.push_back(time_s);
    rhythm.sizes.push_back(sizes[k % sizes.size()]);
  }
  return rhythm;
}

Rhythm Rhythm::changing(double before_bpm, double after_bpm, double at_s) {
  std::vector<double> intervals_s(std::lround((at_s + 3) * before_bpm / 60), 60 / before_bpm);
  intervals_s.insert(intervals_s.end(), std::lround(rhythm_length_s * after_bpm / 60),
                     60 / after_bpm);
  return repeating(intervals_s);
}

Rhythm Rhythm::fibrillating(double bpm, unsigned seed) {
  std::mt19937 random(seed);
  std::vector<double> intervals_s;
  std::vector<double> sizes;
  while (static_cast<double>(sizes.size()) < rhythm_length_s * bpm / 60) {
    sizes.push_back(std::uniform_real_distribution(0.65, 1.35)(random));
    intervals_s.push_back(sizes.back() * 60 / bpm);
  }
  return repeating(intervals_s, sizes);
}

Trace Rhythm::trace(Trace shape) const {
  return [*this, shape = std::move(shape)](double t) {
    double sum = 0;
    auto k = static_cast<size_t>(std::ranges::lower_bound(times_s, t - 3) - times_s.begin());
    for (; k < times_s.size() && times_s[k] < t + 0.5; ++k) sum += sizes[k] * shape(t - times_s[k]);
    return sum;
  };
}

ReadingMatcher Rhythm::is_counted(double tolerance) const {
  return testing::Truly([*this, tolerance](const Reading& reading) {
    const double now_s = to_seconds(reading.time);
    return std::ranges::any_of(std::array{9.0, 14.0, 20.0}, [&](double over_s) {
      const auto first = std::ranges::lower_bound(times_s, now_s - over_s);
      const auto last = std::ranges::lower_bound(times_s, now_s) - 1;
      const double bpm = 60 * static_cast<double>(last - first) / (*last - *first);
      return heart_near(bpm, tolerance).Matches(reading);
    });
  });
}

double Rhythm::share_on_time(const std::vector<Reading>& readings, double within_s) const {
  std::vector<double> found_s;
  for (const Reading& reading : readings) {
    for (const FrameTime beat : reading.pulse.beats) found_s.push_back(to_seconds(beat));
  }
  double best = 0;
  for (int step = -15; step <= 25 && !found_s.empty(); ++step) {
    const auto hits = std::ranges::count_if(found_s, [&](double time_s) {
      time_s -= 0.02 * step;
      return *std::ranges::lower_bound(times_s, time_s - within_s) < time_s + within_s;
    });
    best = std::max(best, static_cast<double>(hits) / static_cast<double>(found_s.size()));
  }
  return best;
}

Trace finger_beat(double stretch, double second_wave, double second_after_s) {
  return [=](double age_s) {
    const double x = std::max(age_s / stretch, 0.0) / 0.038;
    return std::pow(x / 4, 4) * std::exp(4 - x) +
           second_wave * bell((age_s / stretch - 0.15 - second_after_s) / 0.095);
  };
}

Trace chest_beat(double size_mm, double stretch) {
  return [=](double age_s) {
    const double x = age_s / stretch;
    return size_mm * (bell((x - 0.1) / (x < 0.1 ? 0.04 : 0.08)) - 0.25 * bell((x - 0.33) / 0.06));
  };
}

Trace breaths(double bpm, double depth) {
  return [=](double t) {
    const double turns = t * bpm / 60;
    const double phase =
        2 * std::numbers::pi * turns + 0.35 * std::sin(1.3 * turns) + 0.5 * std::sin(0.47 * turns);
    return depth / 2 *
           (std::sin(phase) + 0.3 * std::sin(2 * phase + 1) + 0.08 * std::sin(3 * phase));
  };
}

Trace operator+(Trace one, Trace other) {
  return [one = std::move(one), other = std::move(other)](double t) { return one(t) + other(t); };
}

Trace white_noise(double size, unsigned seed) {
  return [size, random = std::mt19937(seed)](double) mutable {
    return size * std::normal_distribution()(random);
  };
}

ReadingMatcher is_irregular(std::optional<bool> flag) {
  return testing::Field("pulse", &Reading::pulse, testing::Field(&PulseDetail::is_irregular, flag));
}

}  // namespace vitals
