#include "pipeline/stages/heartbeat/rhythm_watch.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vitals {

void RhythmWatch::add(const LikelyBeat& beat, const LikelyBeat& before) {
  constexpr double least_chance = 0.8;
  constexpr double large_share = 0.15;
  constexpr size_t most_steps = 30;
  constexpr double steps_remembered_s = 60;
  // A single early beat makes three large steps.
  constexpr ptrdiff_t least_large = 4;
  const double share_needed = is_irregular_ ? 0.17 : 0.25;

  // A beat that made no pulse leaves a gap, which a hand on the wrist would feel too.
  const FrameTime time = beat.time;
  const bool is_sure = std::min(beat.chance, before.chance) >= least_chance && beat.beats <= 2;
  const double interval_s = is_sure ? to_seconds(time - before.time) : 0;
  const double previous_s = std::exchange(previous_s_, interval_s);
  if (interval_s == 0 || previous_s == 0) return;
  steps_.push_back(
      {time, interval_s,
       std::abs(interval_s - previous_s) > large_share * (interval_s + previous_s) / 2});
  while (steps_.size() > most_steps || to_seconds(time - steps_.front().time) > steps_remembered_s)
    steps_.pop_front();
  const ptrdiff_t large = std::ranges::count_if(steps_, &Step::is_large);
  is_irregular_ = large >= least_large &&
                  static_cast<double>(large) >= share_needed * static_cast<double>(steps_.size());
}

std::optional<bool> RhythmWatch::is_irregular(FrameTime now) const {
  constexpr size_t least_steps = 10;
  constexpr double stale_s = 8;
  if (steps_.empty() || to_seconds(now - steps_.back().time) > stale_s) return std::nullopt;
  return is_irregular_ || steps_.size() >= least_steps ? std::optional(is_irregular_)
                                                       : std::nullopt;
}

double RhythmWatch::steady_over_s() const {
  constexpr double steady_bpm = 3.5;
  constexpr dsp::Index run = 4;
  const dsp::Index runs = std::ssize(steps_) - run + 1;
  if (!is_irregular_ || runs < run) return 0;
  const dsp::Signal means_s = dsp::Signal::NullaryExpr(runs, [this](dsp::Index first) {
    double sum_s = 0;
    for (dsp::Index k = first; k < first + run; ++k) sum_s += steps_[k].interval_s;
    return sum_s / run;
  });
  const double mean_s = means_s.mean();
  const double variance_bpm = (60 / mean_s * (means_s / mean_s - 1)).square().mean();
  return run * mean_s * variance_bpm / (steady_bpm * steady_bpm);
}

}  // namespace vitals
