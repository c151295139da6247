#include "pipeline/stages/ppg/beat_count.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

// Whether a slow pulse has taken over among these intervals. Their mean would be a rate that the
// heart never had, and the long ones would pass for beats that made no pulse.
bool has_slowed(const dsp::Signal& intervals_s) {
  constexpr double least_ratio = 1.45;
  constexpr dsp::Index least_each = 2;
  for (dsp::Index split = least_each; split + least_each <= intervals_s.size(); ++split) {
    const auto before = intervals_s.head(split);
    const auto after = intervals_s.tail(intervals_s.size() - split);
    if (after.minCoeff() > std::max(least_ratio * before.maxCoeff(), Pleth::slow_interval_s))
      return true;
  }
  return false;
}

}  // namespace

void count_beats(std::span<const Beat> found, const Pleth& pleth, double average_s, Beats& beats) {
  constexpr double lost_beat_margin = 0.35;
  constexpr double usual_rank = 0.4;
  constexpr double usual_longest_s = 2.4;
  constexpr double most_uneven = 1.2;
  constexpr double fair_quality = 0.85;
  constexpr double overdue_s = 0.3;
  if (found.size() < 2) return;
  const dsp::Signal intervals_s = dsp::Signal::NullaryExpr(
      std::ssize(found) - 1,
      [&](dsp::Index k) { return to_seconds(found[k + 1].time - found[k].time); });
  const double usual_s = dsp::quantile(intervals_s, usual_rank);
  double spanned_s = 0;
  double sound_s = 0;
  double intervals = 0;
  double likeness = 0;
  double height = 0;
  double rise_s = 0;
  for (dsp::Index k = 1; k < std::ssize(found); ++k) {
    // The oldest interval counts by the share of it that lies in the stretch.
    const double whole_s = intervals_s[k - 1];
    const double inside_s =
        std::clamp(average_s - to_seconds(pleth.time - found[k].time), 0.0, whole_s);
    spanned_s += inside_s;
    likeness += inside_s * found[k].likeness;
    if (found[k].interval_s == 0) continue;
    sound_s += inside_s;
    height += inside_s * found[k].height;
    rise_s += inside_s * found[k].rise_s;
    // A premature beat often fills the heart too little to make a pulse, but it is a beat.
    const double hearts_beats = std::floor(whole_s / usual_s + lost_beat_margin);
    intervals += std::max(hearts_beats, 1.0) * inside_s / whole_s;
  }
  if (spanned_s == 0) return;
  beats.quality = std::clamp(likeness / spanned_s, 0.0, 1.0);
  const double longest_s = std::max(usual_longest_s, most_uneven * usual_s);
  const bool goes_on = to_seconds(pleth.time - found.back().time) < longest_s + overdue_s;
  // While slow beats are still too few to count, a spectrum would show the old rate.
  const bool are_few = intervals < 2 && intervals_s.size() >= 2 && beats.quality >= fair_quality &&
                       intervals_s.tail(2).minCoeff() > Pleth::slow_interval_s;
  beats.is_in_doubt = are_few || has_slowed(intervals_s);
  if (intervals < 2 || !goes_on || beats.is_in_doubt) return;
  const double expected_s = std::min(average_s, pleth.duration_s()) - longest_s;
  beats.height = height / sound_s;
  beats.rise_s = rise_s / sound_s;
  beats.rate = Vital::measured(60 * intervals / sound_s, sound_s / std::max(spanned_s, expected_s));
}

}  // namespace vitals
