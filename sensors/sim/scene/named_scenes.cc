#include "sensors/sim/scene/named_scenes.h"

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/core/setting.h"
#include "sensors/sim/scene/random_scripts.h"

namespace vitals::sim {
namespace {

constexpr double night_s = 8 * 3600;
constexpr Absence nobody{{-transit_s, for_ever}};
constexpr double shallow_depth = 0.3;

Script repeated(Script script, double period_s) {
  script.repeat_s = period_s;
  return script;
}

template <class Event>
void insert(std::vector<Event>& events, const Event& event) {
  const auto overlaps = [&](const Event& other) {
    return other.start_s < event.end_s() && event.start_s < other.end_s();
  };
  if (std::ranges::any_of(events, overlaps)) {
    throw invalid_argument("this event overlaps another of its sort; shorten or move one of them");
  }
  events.insert(std::ranges::upper_bound(events, event.start_s, {}, &Event::start_s), event);
}

struct EventType {
  std::string name;
  double usual_duration_s;
  void (*add)(Script&, Span);
};

const std::vector<EventType>& all_event_types() {
  using enum Pause::Onset;
  static const std::vector<EventType> types{
      {"apnea", for_ever, [](Script& s, Span span) { insert(s.pauses, {span}); }},
      {"breath-hold", for_ever, [](Script& s, Span span) { insert(s.pauses, {span, held_in}); }},
      {"arrest", for_ever, [](Script& s, Span span) { insert(s.pauses, {span, quiet, true}); }},
      {"shallow", for_ever, [](Script& s, Span span) { insert(s.spells, {span, shallow_depth}); }},
      {"away", for_ever,
       [](Script& s, Span span) {
         // Someone who is away from the start is not seen to leave.
         if (span.start_s == 0) span = {-transit_s, span.duration_s + transit_s};
         insert(s.absences, {span});
       }},
      {"turn", 6, [](Script& s, Span span) { insert(s.turns, {span}); }},
      {"twitch", 1.5, [](Script& s, Span span) { insert(s.twitches, {span}); }},
      {"visit", 6, [](Script& s, Span span) { insert(s.visits, {span}); }},
  };
  return types;
}

void add_event(Script& script, const SceneRequest::Event& event, const std::string& field) {
  constexpr double year_s = 3e7;
  const auto type = std::ranges::find(all_event_types(), event.type, &EventType::name);
  if (type == all_event_types().end()) {
    throw invalid_argument(unknown_name("event", printable(event.type), event_types()),
                           field + ".type");
  }
  const Span span{in_range(event.start_s, 0, year_s, field + ".start_s"),
                  event.duration_s ? in_range(*event.duration_s, 0.1, year_s, field + ".duration_s")
                                   : type->usual_duration_s};
  try {
    type->add(script, span);
  } catch (const Error& error) {
    throw invalid_argument(error.what(), field);
  }
}

}  // namespace

const std::vector<NamedScene>& named_scenes() {
  using enum Pause::Onset;
  static const std::vector<NamedScene> scenes{
      {"rest", "someone lies still and breathes", [](uint64_t) { return Script{}; }},
      {"restless", "a turn at 50 s and a twitch at 95 s, every 2 minutes",
       [](uint64_t) {
         return Script{.turns = {{{50, 6}}}, .twitches = {{{95, 1.5}}}, .repeat_s = 120};
       }},
      {"shallow", "breaths of 30 % depth from 40 to 130 s, every 3 minutes",
       [](uint64_t) { return Script{.spells = {{{40, 90}, shallow_depth}}, .repeat_s = 180}; }},
      {"slow", "5 breaths a minute",
       [](uint64_t) { return Script{.sleeper = {.respiration_rate_bpm = 5}}; }},
      {"apnea", "no breath from 40 to 85 s, every 3 minutes",
       [](uint64_t) { return Script{.pauses = {{{40, 45}}}, .repeat_s = 180}; }},
      {"breath-hold", "a deep breath, held from 40 to 70 s, every 2 minutes",
       [](uint64_t) { return Script{.pauses = {{{40, 30}, held_in}}, .repeat_s = 120}; }},
      {"arrest", "no breath and no pulse from 40 s on",
       [](uint64_t) { return Script{.pauses = {{{40, for_ever}, quiet, true}}}; }},
      {"bed-exit", "gets up at 45 s and is back in bed at 120 s, every 4 minutes",
       [](uint64_t) { return Script{.absences = {{{45, 75}}}, .repeat_s = 240}; }},
      {"arrival", "an empty bed, until someone has lain down at 40 s",
       [](uint64_t) { return Script{.absences = {{{-transit_s, 40 + transit_s}}}}; }},
      {"visitor",
       "someone passes behind the sleeper at 40 s and stands there from 70 to 100 s, every 3 "
       "minutes",
       [](uint64_t) { return Script{.visits = {{{40, 6}}, {{70, 30}}}, .repeat_s = 180}; }},
      {"empty", "an empty room", [](uint64_t) { return Script{.absences = {nobody}}; }},
      {"fan", "an empty room with a fan",
       [](uint64_t) { return Script{.fan = Fan{}, .absences = {nobody}}; }},
      {"night", "8 hours of random sleep, with every event but arrest",
       [](uint64_t seed) { return repeated(random_night(seed, night_s), night_s); }},
      {"empty-night", "8 hours of an empty bed, with random visitors",
       [](uint64_t seed) { return repeated(random_empty_room(seed, night_s), night_s); }},
  };
  return scenes;
}

std::vector<std::string> event_types() { return names_of(all_event_types(), &EventType::name); }

Script make_script(const SceneRequest& request) {
  const auto scene = std::ranges::find(named_scenes(), request.name, &NamedScene::name);
  if (scene == named_scenes().end()) {
    throw invalid_argument(
        unknown_name("scene", printable(request.name), names_of(named_scenes(), &NamedScene::name)),
        "name");
  }
  Script script = scene->write(request.seed);
  script.seed = request.seed;
  Sleeper& sleeper = script.sleeper;
  sleeper.heart_rate_bpm =
      in_range(request.heart_rate_bpm.value_or(sleeper.heart_rate_bpm), 20, 300, "heart_rate_bpm");
  sleeper.respiration_rate_bpm =
      in_range(request.respiration_rate_bpm.value_or(sleeper.respiration_rate_bpm), 3, 80,
               "respiration_rate_bpm");
  sleeper.distance_m =
      in_range(request.distance_m.value_or(sleeper.distance_m), 0.4, 9, "distance_m");
  if (request.events.empty()) return script;

  script = {.seed = script.seed, .sleeper = script.sleeper, .fan = script.fan};
  for (size_t index = 0; index < request.events.size(); ++index) {
    add_event(script, request.events[index], fmt::format("events[{}]", index));
  }
  return script;
}

}  // namespace vitals::sim
