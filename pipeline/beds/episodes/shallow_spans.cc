#include "pipeline/beds/episodes/shallow_spans.h"

#include <algorithm>
#include <cmath>

#include "pipeline/beds/episodes/desaturations.h"
#include "pipeline/core/selection.h"

namespace vitals {
namespace {

constexpr double least_flank_s = 8;  // about two ordinary breaths
constexpr int64_t longest_shallow_s = 120;
constexpr double usual_shallow_s = 16;
constexpr double most_depth_share = 0.8;
// A graph that has just started is still settling, and has seen no breaths to compare with.
constexpr int64_t settling_s = 30;

// How far the size of breaths has lately strayed from its own mean. Events come in runs, so a dip
// among other dips is more likely one than a dip in even breathing.
double swing_of(const RecentSeconds& seconds, int64_t flank_s) {
  const int64_t step_s = (flank_s + 1) / 3;
  constexpr size_t reach = 7;  // in steps
  std::vector<double> sizes;
  for (SecondNumber at = seconds.kept().start; at < seconds.kept().end; at += step_s) {
    const std::optional<double> speed = seconds.mean_speed({at - step_s, at + 2 * step_s});
    if (speed > 0) sizes.push_back(std::log(*speed));
  }
  std::vector<double> strays;
  for (size_t i = 0; i < sizes.size(); ++i) {
    const size_t first = i - std::min(i, reach);
    const size_t end = std::min(i + reach + 1, sizes.size());
    double sum = 0;
    for (size_t k = first; k < end; ++k) sum += sizes[k];
    strays.push_back(std::abs(sizes[i] - sum / static_cast<double>(end - first)));
  }
  return quantile_among(std::move(strays), 0.5).value_or(0);
}

// The mean of the saturation's fall and of its return, in points. A probe's drift has no return.
std::optional<double> dip_after(SecondNumber end, const RecentSeconds& seconds) {
  constexpr double most_points = 5;
  const std::optional<double> before = seconds.highest_spo2({end - 10, end + 11});
  const std::optional<double> lowest = seconds.lowest_spo2({end + 5, end + 32});
  const std::optional<double> after = seconds.highest_spo2({end + 21, end + 46});
  if (!before || !lowest || !after) return std::nullopt;
  return (std::clamp(*before - *lowest, 0.0, most_points) +
          std::clamp(*after - *lowest, 0.0, most_points)) /
         2;
}

// Breaths 30 % smaller with a desaturation, or half the size where there is no oximeter.
bool is_plain_hypopnea(double depth_share, const std::optional<SaturationFall>& fall) {
  if (depth_share <= 0.1) return true;
  if (!fall) return depth_share <= 0.5;
  return depth_share <= 0.7 && fall->points >= DesaturationFinder::least_fall_points;
}

struct Dip {
  SecondSpan span;
  double speed;
  double depth_share;
};

std::vector<Dip> dips_ending(SecondNumber end, const RecentSeconds& seconds, int64_t flank_s,
                             double speed_after) {
  std::vector<Dip> dips;
  double sum = 0;
  for (SecondNumber start = end - 1; start >= std::max(end - longest_shallow_s, settling_s);
       --start) {
    const std::optional<Second::Chest>& chest = seconds[start].chest;
    if (!chest) break;
    sum += chest->speed;
    const double speed = sum / static_cast<double>(end - start);
    if (static_cast<double>(end - start) < shortest_apnea_s ||
        speed >= most_depth_share * speed_after)
      continue;
    const double flanks =
        std::min(speed_after, seconds.mean_speed({start - flank_s, start}).value_or(0));
    if (speed < most_depth_share * flanks) dips.push_back({{start, end}, speed, speed / flanks});
  }
  return dips;
}

}  // namespace

std::vector<ShallowSpan> shallow_spans_ending(SecondNumber end, const RecentSeconds& seconds,
                                              double stirring_share) {
  // The rest between two slow breaths is no event, so nothing is judged on less than whole breaths.
  const double breath_s = 60 / seconds.usual_breath_bpm().value_or(60);
  const int64_t flank_s = std::lround(std::max(least_flank_s, breath_s));
  const double speed_after = seconds.mean_speed({end, end + flank_s}).value_or(0);
  const std::vector<Dip> dips = dips_ending(end, seconds, flank_s, speed_after);
  if (dips.empty()) return {};
  const double ordinary_speed = seconds.ordinary_speed().value_or(speed_after);
  const double swing = swing_of(seconds, flank_s);
  const std::optional<double> dip_points = dip_after(end, seconds);
  const std::optional<SaturationFall> fall = seconds.fall_after(end);
  const auto log_up_to_1 = [](double ratio) { return std::min(std::log(ratio), 1.0); };

  std::vector<ShallowSpan> spans;
  for (const Dip& dip : dips) {
    const auto length_s = static_cast<double>(dip.span.length());
    if (length_s < 2 * breath_s) continue;
    // Ordinary breaths between two sighs are small only beside those.
    const double share = std::max(dip.depth_share, dip.speed / ordinary_speed);
    ShallowSpan& shallow = spans.emplace_back(ShallowSpan{
        dip.span, dip.depth_share, dip_points.has_value(), is_plain_hypopnea(share, fall)});
    shallow.signs[ShallowSpan::constant] = 1;
    shallow.signs[ShallowSpan::depth] = std::log(log_up_to_1(1 / dip.depth_share));
    shallow.signs[ShallowSpan::recovery] = log_up_to_1(speed_after / dip.speed);
    shallow.signs[ShallowSpan::odd_length] = std::pow(std::log(length_s / usual_shallow_s), 2);
    shallow.signs[ShallowSpan::swing] = std::log(swing + 0.03);
    shallow.signs[ShallowSpan::stirring] = std::sqrt(stirring_share);
    shallow.signs[ShallowSpan::desaturation] = dip_points.value_or(0);
  }
  return spans;
}

}  // namespace vitals
