#include "pipeline/stages/breathing/small_breaths.h"

#include <algorithm>

#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"

namespace vitals {

std::optional<FrameTime> latest_small_breath(const ChestMotion& whole, double least) {
  constexpr double smoothing_s = 0.5;  // passes a breath, and a ninth of a pulse of 40
  constexpr double shortest_breath_s = 2.3;
  constexpr double longest_breath_s = 10;
  constexpr double most_size_ratio = 3;
  constexpr double most_length_ratio = 1.7;
  constexpr int turn_count = 5;  // of two breaths

  const ChestMotion motion = whole.latest(3 * longest_breath_s);
  if (motion.duration_s() < 2 * shortest_breath_s) return std::nullopt;
  const double sigma = smoothing_s * motion.rate_hz;
  const dsp::Signal wave = dsp::smooth(motion.displacement, sigma);
  const dsp::Index edge = std::lround(2 * sigma);  // smoothing is incomplete there
  const std::vector<dsp::Index> turns = dsp::turning_points(wave.head(wave.size() - edge), least);
  if (std::ssize(turns) < turn_count) return std::nullopt;

  const Eigen::Map<const Eigen::Array<dsp::Index, turn_count, 1>> last(
      &*(turns.end() - turn_count));
  const dsp::Signal sizes = dsp::differences(wave(last)).abs();
  const dsp::Signal at = last.cast<double>();
  const dsp::Signal lengths_s =
      (at.tail(turn_count - 2) - at.head(turn_count - 2)) / motion.rate_hz;
  const bool is_breathing =
      sizes.maxCoeff() < most_size_ratio * sizes.minCoeff() &&
      lengths_s.minCoeff() > shortest_breath_s &&
      lengths_s.maxCoeff() < std::min(longest_breath_s, most_length_ratio * lengths_s.minCoeff());
  if (!is_breathing) return std::nullopt;
  return motion.time_of(at[turn_count - 2]);
}

}  // namespace vitals
