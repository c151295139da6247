#include "pipeline/stages/occupancy/signs_of_life.h"

#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

constexpr double body_radius_m = 0.25;
// Walls and furniture seem to sway a little too, in proportion to their echoes.
constexpr double furniture_sway_rad = 0.01;

constexpr double slow_sway_weight = 0.25;
constexpr double hiding_movement = 0.05;  // as a share of the echo's power
constexpr double stirring_ratio = 4;

template <class Array>
auto within(const Array& values, BinSpan span) {
  return values.segment(span.first, span.count);
}

dsp::Signal floor_of(const RangeActivity& activity, double sway_rad) {
  return activity.sway_noise + sway_rad * sway_rad * activity.strength;
}

}  // namespace

SignsOfLife::SignsOfLife(const RangeActivity& activity, double threshold_db,
                         const dsp::Signal& background)
    : activity_(activity),
      threshold_db_(threshold_db),
      sway_(dsp::smooth(activity.sway, 1).max(0)),
      stirs_(sway_ > stirring_ratio * floor_of(activity, activity.jitter_rad)) {
  // Slow sway remembers a movement for long, so it counts only while something still stirs.
  const dsp::Signal slow = stirs_.select(dsp::smooth(activity.slow_sway, 1).max(0), 0);
  score_ = sway_.max(slow_sway_weight * slow) / floor_of(activity, furniture_sway_rad);
  if (background.size() > 0) stirs_ = stirs_ && sway_ > stirring_ratio * background;
  // A sidelobe still counts as stirring, since it may hide a heartbeat.
  double strongest_behind = 0;
  for (dsp::Index bin = sway_.size() - 1; bin >= 0; --bin) {
    if (sway_[bin] < activity.sidelobe_share * strongest_behind) score_[bin] = 0;
    strongest_behind = std::max(strongest_behind, sway_[bin]);
  }
}

BinSpan SignsOfLife::body_at(double distance_m) const {
  return activity_.around(distance_m, body_radius_m);
}

bool SignsOfLife::in_zone(double distance_m) const {
  const dsp::Index bin = activity_.around(distance_m, 0).first - activity_.zone.first;
  return bin >= 0 && bin < activity_.zone.count;
}

BinSpan SignsOfLife::zone_clear_of_neighbours() const {
  constexpr double skirt_m = 0.3;
  const BinSpan zone = activity_.zone;
  const dsp::Index end = zone.first + zone.count;
  if (end == sway_.size()) return zone;
  const dsp::Index nearest =
      std::max(zone.first, end - 1 - std::lround(skirt_m / activity_.axis.step_m));
  dsp::Index last = end - 1;
  while (last > nearest && sway_[last] < sway_[last + 1]) --last;
  return {zone.first, last - zone.first + 1};
}

bool SignsOfLife::is_faint(BinSpan span) const {
  constexpr double curtain_db = 12;  // above the threshold
  return score_db(span) < threshold_db_ + curtain_db;
}

double SignsOfLife::score_db(BinSpan span) const {
  return 10 * std::log10(std::max(within(score_, span).maxCoeff(), 1.0));
}

bool SignsOfLife::stirs(BinSpan span) const { return within(stirs_, span).any(); }

bool SignsOfLife::settled(BinSpan span) const { return within(activity_.settled, span).all(); }

double SignsOfLife::motion_level(BinSpan span) const {
  const double movement = within(activity_.movement, span).maxCoeff();
  if (movement == 0) return 0;
  return movement / (movement + hiding_movement * within(activity_.strength, span).maxCoeff());
}

std::optional<double> SignsOfLife::nearest_chest_m(BinSpan span) const {
  const dsp::Signal alive = (score_ >= std::pow(10, threshold_db_ / 10)).select(sway_, 0);
  const dsp::Index end = span.first + span.count;
  double strong = 0;
  for (dsp::Index bin = end - 1; bin >= span.first; --bin) {
    if (activity_.settled[bin]) strong = std::max(strong, 0.1 * alive[bin]);
  }
  if (strong == 0) return std::nullopt;
  dsp::Index bin = span.first;
  while (alive[bin] < strong || !activity_.settled[bin]) ++bin;
  while (bin + 1 < end && sway_[bin + 1] > sway_[bin]) ++bin;
  // On a slope at the span's end, this is only the skirt of someone beyond it.
  const bool is_peak = (bin + 1 == sway_.size() || sway_[bin + 1] <= sway_[bin]) &&
                       (bin == 0 || sway_[bin - 1] <= sway_[bin]);
  if (!is_peak || !activity_.settled[bin]) return std::nullopt;
  return activity_.axis.distance_m(dsp::refine_peak(sway_, bin));
}

}  // namespace vitals
