#include "pipeline/stages/occupancy/departure_watch.h"

#include <utility>

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr double bedside_m = 0.45;
constexpr double quiet_needed_s = 2.5;
constexpr double breathing_needed_s = 4;
constexpr double shortest_rising_s = 1;
constexpr FrameTime longest_way_out = 30s;
// A visitor whose exit was missed must not block every later departure.
constexpr FrameTime longest_visit = 2h;

}  // namespace

void DepartureWatch::add(const Walk& walk, double chest_m, double travel_m) {
  if (counted_walk_ == walk.started) return;
  if (walk.time - visitor_came_ > longest_visit) visitors_ = 0;
  const double began_m = std::abs(walk.from_m - chest_m);
  const double now_m = std::abs(walk.at_m - chest_m);
  if (std::exchange(latest_walk_, walk.started) != walk.started) nearest_m_ = now_m;
  nearest_m_ = std::min(nearest_m_, now_m);
  // Missing a visitor is far worse than imagining one, so they need not be seen to come as near.
  const bool came_near = nearest_m_ <= 1.3 * bedside_m && now_m <= 2 * bedside_m;
  const bool travelled = std::abs(walk.at_m - walk.from_m) >= travel_m - 0.2;
  if (began_m <= bedside_m && now_m >= travel_m && travelled) {
    // A second exit before the first is settled is the sleeper following a visitor out.
    exit_ = Exit{.in_doubt = visitors_ > 0};
    visitors_ = std::max(0, visitors_ - 1);
    counted_walk_ = walk.started;
  } else if (walk.ended && began_m > bedside_m && came_near &&
             began_m - nearest_m_ >= travel_m - 0.2) {
    if (!exit_ || exit_->in_doubt) ++visitors_;  // otherwise the sleeper has come back
    visitor_came_ = walk.time;
    exit_.reset();
  } else if (began_m <= bedside_m && walk.out_of_view && !exit_) {
    // The frames end too near the chest to show a way out, and turning over looks the same.
    exit_ = Exit{.in_doubt = true};
  }
}

bool DepartureWatch::has_left(const SignsOfLife& signs, double chest_m) {
  const BinSpan body = signs.body_at(chest_m);
  const bool settled = signs.settled(body);
  watch_rising(signs, body);
  if (!exit_) {
    if (signs.settled(signs.activity().zone)) occupied_room_ = signs.activity().echo;
    return false;
  }
  exit_->quiet_s = settled && !signs.stirs(body) ? exit_->quiet_s + RangeActivity::period_s : 0;
  if (settled && signs.breathes(body)) exit_->breathing_s += RangeActivity::period_s;
  const bool is_quiet = exit_->quiet_s >= quiet_needed_s;
  const bool has_left = is_quiet && echo_agrees(signs.activity(), body);
  if (is_quiet || exit_->breathing_s >= breathing_needed_s) exit_.reset();
  return has_left;
}

// Flickers at several distances, such as a heartbeat and its echoes, can line up into a walk. But
// nobody gets out of bed in flickers.
void DepartureWatch::watch_rising(const SignsOfLife& signs, BinSpan body) {
  const FrameTime now = signs.activity().time;
  moving_s_ = signs.motion_level(body) > 0 ? moving_s_ + RangeActivity::period_s : 0;
  if (moving_s_ >= shortest_rising_s) last_rising_ = now;
  if (exit_ && last_rising_ && now - *last_rising_ < longest_way_out) exit_->got_up = true;
}

void DepartureWatch::forget_echoes() {
  empty_room_.resize(0);
  occupied_room_.resize(0);
  exit_.reset();
}

bool DepartureWatch::echo_agrees(const RangeActivity& activity, BinSpan body) const {
  const bool is_plain = exit_->got_up && !exit_->in_doubt;
  if (occupied_room_.size() == 0) return is_plain;
  const auto change = [body](const dsp::ComplexSignal& a, const dsp::ComplexSignal& b) {
    return (a - b).segment(body.first, body.count).abs2().mean();
  };
  const double since_occupied = change(activity.echo, occupied_room_);
  if (since_occupied < 10 * activity.sway_noise) return false;
  if (is_plain) return true;
  return empty_room_.size() > 0 && change(activity.echo, empty_room_) < 0.02 * since_occupied;
}

}  // namespace vitals
