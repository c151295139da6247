#include "pipeline/beds/night/sleep_onset.h"

#include "pipeline/core/selection.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr Span block_length = 10min;
constexpr Span least_sleep = 3h;
constexpr double most_times_resting = 1.15;

struct StillBlock {
  WallTime start;
  double breath_bpm;
};

std::vector<StillBlock> still_blocks(const NightRecord& night) {
  std::vector<StillBlock> blocks;
  for (const Episode& episode : night.episodes) {
    if (episode.kind != EpisodeKind::asleep) continue;
    const WallSpan still = night.span_of(episode);
    for (WallTime start = still.start; start + block_length <= still.end; start += block_length) {
      VitalSums sums;
      for (auto row = night.rows.lower_bound(start.time_since_epoch() / 1s);
           row != night.rows.end() && night.span_of_row(row->first).end <= start + block_length;
           ++row) {
        sums.add(row->second.vitals[respiration_rate_vital]);
      }
      if (sums.count > 0) blocks.push_back({start, sums.mean()});
    }
  }
  return blocks;
}

}  // namespace

WallTime sleep_onset(const NightRecord& night) {
  const std::vector<StillBlock> blocks = still_blocks(night);
  if (block_length * std::ssize(blocks) < least_sleep) return night.span.start;
  std::vector<double> rates;
  rates.reserve(blocks.size());
  for (const StillBlock& block : blocks) rates.push_back(block.breath_bpm);
  const double slowed_bpm = most_times_resting * quantile_among(rates, 0.25).value_or(0);
  const auto first = std::ranges::find_if(
      blocks, [&](const StillBlock& block) { return block.breath_bpm <= slowed_bpm; });
  // Breathing that stays fast for half of the night has another cause, such as a fever.
  const auto awake = first - blocks.begin();
  return awake == 0 || 2 * awake > std::ssize(blocks) ? night.span.start : first->start;
}

}  // namespace vitals
