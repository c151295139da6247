#include "sensors/sim/scene/random_scripts.h"

#include "sensors/sim/scene/random.h"

namespace vitals::sim {
namespace {

Script random_room(uint64_t seed, Random& random, double fan_chance) {
  Script script{.seed = seed,
                .sleeper = {.distance_m = random.uniform(0.8, 2.2),
                            .heart_rate_bpm = random.uniform(45, 110),
                            .respiration_rate_bpm = random.uniform(9, 24),
                            .breath_depth_mm = random.uniform(3, 8),
                            .heartbeat_mm = random.uniform(0.1, 0.3),
                            .exit_travel_m = random.uniform(1.5, 3.5)}};
  if (random.chance(fan_chance)) {
    script.fan = Fan{.behind_m = random.uniform(0.6, 1.3),
                     .blade_hz = random.uniform(15, 60),
                     .sweep_period_s = random.chance(0.25) ? random.uniform(10, 25) : 0};
  }
  return script;
}

// Visitors take no notice of the sleeper, so some come during an apnea.
void add_visits(Script& script, Random& random, double duration_s, double mean_wait_s) {
  double time_s = 0;
  while (true) {
    const Visit visit{{time_s + 30 + random.uniform(0, 2 * mean_wait_s),
                       random.chance(0.6) ? random.uniform(4, 7) : random.uniform(15, 90)},
                      random.uniform(0.8, 1.6)};
    if (visit.end_s() > duration_s) return;
    script.visits.push_back(visit);
    time_s = visit.end_s();
  }
}

Spell random_spell(const Sleeper& sleeper, Random& random, double start_s) {
  Spell spell{{start_s, random.uniform(60, 300)}};
  const double pick = random.uniform(0, 3);
  if (pick < 1) {
    spell.breath_depth = random.uniform(0.25, 0.5);
  } else if (pick < 2) {
    spell.breath_rate = random.uniform(5, 8) / sleeper.respiration_rate_bpm;
  } else {
    spell.breath_depth = random.uniform(0.6, 1);
    spell.breath_rate = random.uniform(1.3, 1.8);
    spell.heart_rate = random.uniform(1.1, 1.4);
  }
  return spell;
}

// Returns the time at which the event ends.
double add_sleeper_event(Script& script, Random& random, double start_s) {
  using enum Pause::Onset;
  const auto add = [](auto& events, auto event) { return events.emplace_back(event).end_s(); };
  const double pick = random.uniform(0, 100);
  if (pick < 22) return add(script.turns, Turn{{start_s, random.uniform(3, 10)}});
  if (pick < 55) return add(script.twitches, Twitch{{start_s, random.uniform(0.5, 2.5)}});
  if (pick < 82) {
    return add(script.pauses, Pause{{start_s, 10 * std::pow(9, random.uniform(0, 1))},
                                    random.one_of({quiet, quiet, deep_breath, held_in, start})});
  }
  if (pick < 96) return add(script.spells, random_spell(script.sleeper, random, start_s));
  return add(script.absences, Absence{{start_s, random.uniform(60, 900)}});
}

}  // namespace

Script random_night(uint64_t seed, double duration_s) {
  constexpr double shortest_calm_s = 30;
  constexpr double mean_calm_s = 180;
  Random random(seed, Random::Stream::script);
  Script script = random_room(seed, random, 0.25);
  add_visits(script, random, duration_s, 1800);
  double time_s = 0;
  if (random.chance(0.3)) {
    time_s = random.uniform(30, 120);
    script.absences.push_back({{-transit_s, time_s + transit_s}});
  }
  time_s += shortest_calm_s;
  while (true) {
    time_s +=
        shortest_calm_s - (mean_calm_s - shortest_calm_s) * std::log(1 - random.uniform(0, 1));
    // An event that would not end in time is left out, so that the script can be repeated.
    Script trial{.sleeper = script.sleeper};
    Random same = random;
    if (add_sleeper_event(trial, same, time_s) > duration_s - shortest_calm_s) {
      return script;
    }
    time_s = add_sleeper_event(script, random, time_s);
  }
}

Script random_empty_room(uint64_t seed, double duration_s) {
  Random random(seed, Random::Stream::script);
  Script script = random_room(seed, random, 0.5);
  script.absences.push_back({{-transit_s, for_ever}});
  add_visits(script, random, duration_s, 600);
  return script;
}

}  // namespace vitals::sim
