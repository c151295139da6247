#include "pipeline/stages/occupancy/arrival_watch.h"

#include <utility>

namespace vitals {
namespace {

constexpr double same_spot_m = 0.35;
constexpr double wake_s = 3;

// The skirt of someone farther away sways too, but has no peak.
bool may_hold_chest(const SignsOfLife& signs, BinSpan body) {
  return signs.breathes(body) && (!signs.settled(body) || signs.nearest_chest_m(body));
}

}  // namespace

void ArrivalWatch::add(const Walk& walk, double travel_m) {
  walker_ = Spot{walk.at_m, true, std::abs(walk.at_m - walk.from_m) >= travel_m};
}

void ArrivalWatch::choose_spot(const SignsOfLife& signs) {
  std::optional<Spot> seen = std::exchange(walker_, std::nullopt);
  if (const auto chest_m = signs.nearest_chest_m(signs.activity().zone)) seen = Spot{*chest_m};
  if (!seen) return;
  // Echoes and passers-by behind someone who is settling must not start the count again.
  if (spot_ && seen->distance_m > spot_->distance_m + same_spot_m && spot_->alive_s > 1 &&
      may_hold_chest(signs, signs.body_at(spot_->distance_m))) {
    return;
  }
  if (!spot_ || std::abs(seen->distance_m - spot_->distance_m) > same_spot_m) {
    spot_ = seen;
    return;
  }
  if (!seen->moved) spot_->distance_m = seen->distance_m;
  spot_->moved |= seen->moved;
  spot_->walked_in |= seen->walked_in;
}

std::optional<double> ArrivalWatch::update(const SignsOfLife& signs, const EchoHistory& history,
                                           double dwell_s) {
  choose_spot(signs);
  if (!spot_ || !signs.in_zone(spot_->distance_m)) return std::nullopt;
  const BinSpan body = signs.body_at(spot_->distance_m);
  // A patient may sway less than the curtain beside them, but a fan was there before.
  const bool is_alive =
      spot_->walked_in
          ? signs.stirs(body) ||
                (signs.breathes(body) && has_plain_rhythm(history.strides(history.calm_s(), body)))
          : signs.stirs(body) && signs.breathes(body);
  if (!is_alive) {
    // Slow breathing has lulls, so the evidence drains away rather than being dropped.
    spot_->alive_s -= RangeActivity::period_s / 2;
    if (spot_->alive_s < 0) spot_.reset();
    return std::nullopt;
  }
  spot_->alive_s += RangeActivity::period_s;
  const double spare_s = spot_->alive_s - dwell_s - (spot_->moved ? wake_s : 0);
  const bool is_restless = spot_->walked_in && spare_s >= 1 && signs.motion_level(body) >= 0.5;
  if (is_restless) return spot_->distance_m;
  if (spare_s < 0 || !signs.settled(body)) return std::nullopt;
  const bool may_be_draught =
      signs.activity().axis.step_m > 0 && !spot_->walked_in && signs.is_faint(body);
  if (may_be_draught && !has_rhythm(history.strides(history.calm_s(), body))) return std::nullopt;
  return spot_->distance_m;
}

}  // namespace vitals
