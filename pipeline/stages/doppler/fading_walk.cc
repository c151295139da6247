#include "pipeline/stages/doppler/fading_walk.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr FrameTime ended_after = 1s;
constexpr size_t most_blocks = 480;
constexpr double near_db = 6;
// As from two thirds farther away, and for as long as a few steps take.
constexpr double far_db = 9;
constexpr ptrdiff_t least_far_blocks = 4;

// How far off the echo is at the start of `levels`, if it then takes its time to reach its peak.
template <class Levels>
std::optional<double> distance_at_start(const Levels& first, const Levels& last, double peak_db) {
  const auto near = std::find_if(first, last, [&](double db) { return db > peak_db - near_db; });
  const auto far = std::count_if(first, near, [&](double db) { return db < peak_db - far_db; });
  if (far < least_far_blocks) return std::nullopt;
  return FadingWalk::chest_m * std::pow(10, (peak_db - *std::min_element(first, near)) / 40);
}

}  // namespace

std::optional<Walk> FadingWalk::add(FrameTime time, std::optional<double> fast_power,
                                    double chest_sway) {
  if (fast_power) {
    if (levels_db_.empty()) started_ = time;
    if (levels_db_.size() == most_blocks) levels_db_.erase(levels_db_.begin() + most_blocks / 2);
    levels_db_.push_back(10 * std::log10(*fast_power));
    last_fast_ = time;
  }
  if (levels_db_.empty()) return std::nullopt;
  const double peak_db = std::ranges::max(levels_db_);
  const bool is_at_bed = peak_db > 10 * std::log10(chest_sway) - far_db;
  if (time - last_fast_ < ended_after) {
    const auto from_m = distance_at_start(levels_db_.begin(), levels_db_.end(), peak_db);
    if (!from_m || !is_at_bed || std::exchange(has_come_, true)) return std::nullopt;
    return Walk{time, started_, *from_m, chest_m, true};
  }
  has_come_ = false;
  const std::vector<double> levels = std::exchange(levels_db_, {});
  const auto to_m = distance_at_start(levels.rbegin(), levels.rend(), peak_db);
  if (!to_m || !is_at_bed) return std::nullopt;
  return Walk{time, last_fast_, chest_m, *to_m, true};
}

}  // namespace vitals
