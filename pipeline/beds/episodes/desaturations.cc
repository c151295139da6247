#include "pipeline/beds/episodes/desaturations.h"

#include <algorithm>

#include "pipeline/core/vital_table.h"

namespace vitals {
namespace {

constexpr int64_t slowest_fall_s = 120;
constexpr int64_t longest_dropout_s = 10;
// A saturation that has been steady and not low for this long is the patient's new level.
constexpr int64_t settled_after_s = 120;

// The median of three seconds, so that one stray value makes no episode.
std::optional<double> steady_spo2(const RecentSeconds& seconds, SecondNumber at) {
  const auto before = seconds[at - 1].spo2_percent;
  const auto own = seconds[at].spo2_percent;
  const auto after = seconds[at + 1].spo2_percent;
  if (!before || !own || !after) return std::nullopt;
  return std::clamp(*own, std::min(*before, *after), std::max(*before, *after));
}

}  // namespace

void DesaturationFinder::judge(SecondNumber at, EpisodeLog& log) {
  const std::optional<double> spo2_percent = steady_spo2(log.seconds, at);
  if (!spo2_percent) {
    if (at - seen_at_ <= longest_dropout_s) return;
    finish(log);
    free_from_ = at;
    return;
  }
  seen_at_ = at;
  if (!fall_) return look_for_fall(at, *spo2_percent, log);
  if (*spo2_percent < fall_->lowest_percent) *fall_ = {fall_->from_percent, *spo2_percent, at};
  log.extend(EpisodeKind::desaturation, {}, log.seconds.start_of(at));
  if (!is_over(at, *spo2_percent)) return;
  finish(log);
  free_from_ = at;
}

void DesaturationFinder::finish(EpisodeLog& log) {
  if (!fall_) return;
  log.end(EpisodeKind::desaturation,
          SaturationFall{fall_->lowest_percent, fall_->from_percent - fall_->lowest_percent});
  fall_.reset();
}

// Back from here, the fall began where the saturation was highest, unless it was as low in between.
void DesaturationFinder::look_for_fall(SecondNumber at, double spo2_percent, EpisodeLog& log) {
  double highest = spo2_percent;
  SecondNumber highest_at = at;
  for (SecondNumber earlier = at - 1; earlier >= std::max(free_from_, at - slowest_fall_s);
       --earlier) {
    const double value = steady_spo2(log.seconds, earlier).value_or(highest);
    if (value < highest - 1) break;
    if (value > highest) std::tie(highest, highest_at) = std::pair(value, earlier);
  }
  if (highest - spo2_percent < least_fall_points) return;
  fall_ = {highest, spo2_percent, at};
  log.extend(EpisodeKind::desaturation, log.seconds.start_of(highest_at + 1),
             log.seconds.start_of(at + 1));
}

bool DesaturationFinder::is_over(SecondNumber at, double spo2_percent) const {
  const double regained = spo2_percent - fall_->lowest_percent;
  const bool has_settled =
      at - fall_->lowest_at >= settled_after_s && spo2_percent >= low_spo2_percent;
  return 2 * regained >= fall_->from_percent - fall_->lowest_percent || has_settled;
}

}  // namespace vitals
