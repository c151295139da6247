#include "sensors/sim/scene/room.h"

#include <utility>

#include "sensors/sim/scene/constants.h"

namespace vitals::sim {
namespace {

constexpr double stride_m = 0.12;

// Rises from 0 to 1 and falls back as `progress` goes from 0 to 1.
double swell(double progress) { return ease(4 * std::min(progress, 1 - progress)); }

}  // namespace

Room::Room(Script script)
    : script_(std::move(script)),
      visitor_script_{.seed = Random(script_.seed, Random::Stream::visitor).bits(),
                      .sleeper = {.heart_rate_bpm = 84, .respiration_rate_bpm = 18}},
      sleeper_(script_.seed),
      visitor_(visitor_script_.seed) {
  Random random(script_.seed, Random::Stream::room);
  wander_seed_ = random.bits();
  // Farther things are bigger: a bed rail, then a cupboard, then a wall.
  for (double range_m = 0.4; range_m < 11;) {
    range_m += random.uniform(0.04, 0.22);
    fixtures_.push_back({range_m, random.uniform(0.02, 0.22) * (0.3 + range_m * range_m)});
  }
  // By way of the floor or the bed frame, and of two walls. A wall may focus as much as it spreads.
  multipaths_ = {{random.uniform(0.25, 0.7), random.uniform(0.1, 0.5)},
                 {random.uniform(0.7, 1.6), random.uniform(0.2, 1.6)},
                 {random.uniform(1.6, 3.5), random.uniform(0.2, 1.6)}};
}

const std::vector<Scatterer>& Room::movers(double time_s) {
  movers_.clear();
  add_sleeper(time_s);
  if (const auto visit = script_.current(script_.visits, time_s)) add_visitor(*visit, time_s);
  if (script_.fan) add_fan(*script_.fan, time_s);
  add_echoes(movers_.size());
  add_bedding(time_s);
  return movers_;
}

double Room::follow_change(const Span& change, double time_s) {
  if (std::exchange(change_start_s_, change.start_s) != change.start_s) {
    sleeper_.change_posture();
    ++changes_;
  }
  return change.progress(time_s);
}

void Room::add_sleeper(double time_s) {
  constexpr double rising_share = 0.35;  // of a transit; the rest is walking
  Activity activity{.distance_m = script_.sleeper.distance_m};
  if (const auto absence = script_.current(script_.absences, time_s)) {
    const double out = 1 - script_.settledness(time_s);
    const double walked = std::max(0.0, (out - rising_share) / (1 - rising_share));
    const double rising_s = rising_share * transit_s;
    const bool is_returning = absence->end_s() - time_s < transit_s;
    activity.turn_progress = follow_change(
        {is_returning ? absence->end_s() - rising_s : absence->start_s, rising_s}, time_s);
    activity.distance_m += 0.15 * ease(out / rising_share) +
                           (script_.sleeper.exit_travel_m - 0.15) * (walked + ease(walked)) / 2;
    activity.visibility = ease((1 - walked) / 0.25);
    activity.stir_m = 0.06 * ease(out / 0.1) * (1 - 0.7 * ease(4 * walked));
    activity.stride_m = stride_m * ease(5 * walked);
  } else if (const auto turn = script_.current(script_.turns, time_s)) {
    activity.turn_progress = follow_change(*turn, time_s);
    activity.stir_m = 0.04 * swell(activity.turn_progress);
  } else if (const auto start = script_.start_at(time_s)) {
    activity.stir_m = 0.02 * swell(start->progress(time_s));
  } else if (const auto twitch = script_.current(script_.twitches, time_s)) {
    activity.twitch_m = 0.03 * swell(twitch->progress(time_s));
  }
  change_progress_ = activity.turn_progress;
  if (activity.visibility > 0) sleeper_.scatter(script_, time_s, activity, movers_);
}

void Room::add_visitor(const Visit& visit, double time_s) {
  constexpr double half_path_m = 2.5;
  const double walk_s = std::min(3.5, visit.duration_s / 2);
  const double aside =
      std::max(0.0, 1 - std::min(time_s - visit.start_s, visit.end_s() - time_s) / walk_s);
  const double closest_m = script_.sleeper.distance_m + visit.behind_m;
  const double range_m = std::hypot(closest_m, aside * half_path_m);
  const double sway_m = 0.01 * wander(wander_seed_, time_s / 2.5);  // nobody stands quite still
  const double off_axis_loss = closest_m / range_m;
  visitor_.scatter(visitor_script_, time_s,
                   {.distance_m = range_m + sway_m,
                    .visibility = 1.3 * off_axis_loss * ease((1 - aside) / 0.25),
                    .stir_m = 0.003 + 0.015 * ease(5 * aside),
                    .stride_m = stride_m * ease(5 * aside)},
                   movers_);
}

// Bedding lies differently after each movement, and sags for minutes whoever is there.
void Room::add_bedding(double time_s) {
  const double arrangement = changes_ - 1 + ease(change_progress_);
  for (uint64_t fold = 1; fold <= 2; ++fold) {
    movers_.push_back({script_.sleeper.distance_m +
                           0.25 * wander(wander_seed_ + fold, arrangement) +
                           0.4e-3 * wander(wander_seed_ + 2 + fold, time_s / 150),
                       0.15});
  }
}

void Room::add_fan(const Fan& fan, double time_s) {
  // The motor's speed wanders by a few parts in ten thousand.
  const double blade_rad =
      turn_rad * (fan.blade_hz * time_s + 0.3 * wander(wander_seed_ + 5, time_s / 30));
  const double sweep =
      fan.sweep_period_s > 0 ? std::sin(turn_rad * time_s / fan.sweep_period_s) : 0;
  const double range_m = script_.sleeper.distance_m + fan.behind_m + 0.02 * sweep;
  movers_.push_back({range_m + 2e-3 * std::sin(blade_rad), 0.2 * (1 + 0.5 * std::cos(blade_rad))});
  movers_.push_back({range_m - 0.06 + 0.03e-3 * std::sin(blade_rad / 3), 0.4});  // the cage shakes
}

void Room::add_echoes(size_t direct_count) {
  for (const Multipath& multipath : multipaths_) {
    for (size_t index = 0; index < direct_count; ++index) {
      // Each part is seen from another angle, so its echo has its own path and phase.
      const double skew_m = 0.05 * wander(wander_seed_ + 6 + index, 10 * multipath.extra_m);
      const Scatterer direct = movers_[index];
      movers_.push_back(
          {direct.range_m + multipath.extra_m + skew_m, direct.strength * multipath.gain});
    }
  }
}

}  // namespace vitals::sim
