#include "pipeline/stages/heartbeat/beat_count.h"

#include <algorithm>

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr Index least_intervals = 2;

// Whether a slow pulse has taken over among these intervals. Their mean would be a rate that the
// heart never had.
bool has_slowed(const Signal& intervals_s) {
  constexpr double least_ratio = 1.45;
  constexpr double slow_interval_s = 1.5;
  for (Index split = 1; split + least_intervals <= intervals_s.size(); ++split) {
    const double before_s = intervals_s.head(split).maxCoeff();
    const double after_s = intervals_s.tail(intervals_s.size() - split).minCoeff();
    if (after_s > std::max(least_ratio * before_s, slow_interval_s)) return true;
  }
  return false;
}

bool are_alternating(const Signal& intervals_s) {
  constexpr double least_step = 0.1;
  const Signal steps = dsp::differences(intervals_s.log());
  const Index turns = steps.size() - 1;
  return turns > 0 && (steps.head(turns) * steps.tail(turns) < -least_step * least_step).all();
}

// Counts each interval together with the one before, so that an odd number does not tilt the mean.
Signal in_pairs(const Signal& shares) {
  const Index pairs = shares.size() - 1;
  Signal weights = Signal::Zero(shares.size());
  weights.head(pairs) += shares.head(pairs);
  weights.tail(pairs) += shares.head(pairs);
  return weights;
}

}  // namespace

std::optional<Signs> count_beats(std::span<const LikelyBeat> beats, FrameTime now,
                                 double average_s) {
  constexpr double longest_wait_s = 2.7;
  constexpr double least_gap_s = 0.02;  // finer timing can put two beats on one rise
  constexpr double unseen_s = 0.5;      // the newest beat is found this late
  const auto age_s = [&](const LikelyBeat& beat) { return to_seconds(now - beat.time); };
  const auto inside =
      std::ranges::count_if(beats, [&](auto& beat) { return age_s(beat) < average_s; });
  const Index count = std::min(std::max<Index>(inside, least_intervals), std::ssize(beats) - 1);
  if (count < least_intervals) return std::nullopt;
  beats = beats.last(static_cast<size_t>(count) + 1);
  const auto each = [&](auto of) -> Signal {
    return Signal::NullaryExpr(count, [&](Index k) { return of(beats[k + 1], beats[k]); });
  };
  const Signal gaps_s = each([](auto& beat, auto& before) {
                          return to_seconds(beat.time - before.time);
                        }).max(least_gap_s);
  const Signal numbers = each([](auto& beat, auto&) { return beat.beats; });
  const Signal doubts = each([](auto& beat, auto&) { return beat.doubt; });
  const Signal intervals_s = gaps_s / numbers;
  const double waited_s = age_s(beats.back());
  if (waited_s > std::max(longest_wait_s, 1.2 * intervals_s.maxCoeff() + unseen_s) ||
      has_slowed(intervals_s)) {
    return std::nullopt;
  }

  // The oldest interval counts by the share of it that lies in the stretch.
  Signal shares = Signal::Ones(count);
  if (count > least_intervals) shares[0] = std::min((average_s - age_s(beats[1])) / gaps_s[0], 1.0);
  const double spanned_s = (shares * gaps_s).sum();
  const double counted = (shares * numbers).sum();
  const Signal weights = are_alternating(intervals_s) ? in_pairs(shares) : shares;
  const double mean_s = (weights * gaps_s).sum() / (weights * numbers).sum();
  const Signal offsets = (intervals_s / mean_s).log();

  Signs signs{now, 60 / mean_s};
  signs.add("beats", std::log(counted) - 2);
  signs.add("covered", 4 * (std::min(spanned_s / average_s, 1.5) - 0.8));
  signs.add_small("doubt", (shares * doubts).sum() / counted);
  signs.add_small("greatest_doubt", (shares * doubts).maxCoeff());
  signs.add_small("unseen_beats", (shares * (numbers - 1)).sum() / counted);
  signs.add_small("unevenness", std::sqrt(offsets.square().mean()));
  signs.add_small("jitter", dsp::differences(offsets).abs().mean());
  signs.add("longest", 3 * offsets.maxCoeff());
  signs.add("shortest", 3 * offsets.minCoeff());
  signs.add("trend", 5 * std::abs(offsets.tail(count / 2).mean() - offsets.head(count / 2).mean()));
  signs.add("overdue", std::clamp((waited_s - unseen_s) / mean_s - 1, 0.0, 3.0));
  return signs;
}

}  // namespace vitals
