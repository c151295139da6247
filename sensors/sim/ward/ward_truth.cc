#include "sensors/sim/ward/ward_truth.h"

#include <algorithm>
#include <array>
#include <utility>

namespace vitals::sim::ward {
namespace {

bool is_in_room(const WardScript& script, const Person& person, double time_s) {
  return script.layout.visibility(person.pose_at(time_s).hips_m) > 0;
}

bool is_masked(const WardScript& script, double time_s) {
  return script.neighbour || script.has_curtain ||
         std::ranges::any_of(script.visitors, [&](const Person& visitor) {
           return is_in_room(script, visitor, time_s);
         });
}

// Cuts the pause where others come and go. Once it has been plain for long enough to be an
// emergency, it stays one whoever comes.
void add_pause(const WardScript& script, const Pause& pause, std::vector<Expected>& all) {
  const double end_s = std::min(pause.end_s(), script.duration_s);
  const auto add = [&](Expectation what, double from_s, double to_s) {
    all.push_back({{from_s, to_s - from_s}, what});
  };
  add(Expectation::excused, pause.start_s, end_s);
  bool is_emergency = false;
  for (double from_s = pause.start_s; from_s < end_s;) {
    const bool masked = is_masked(script, from_s);
    double to_s = from_s;
    while (to_s < end_s && is_masked(script, to_s) == masked) to_s = std::min(to_s + 1, end_s);
    if (masked && to_s - from_s >= doubt_due_s) add(Expectation::masked_apnea, from_s, to_s);
    if (!masked && to_s - from_s >= emergency_due_s) {
      add(Expectation::apnea, from_s, to_s);
      if (!is_emergency && to_s < end_s) add(Expectation::emergency, from_s, end_s);
      is_emergency = true;
    }
    from_s = to_s;
  }
  if (pause.pulseless) add(Expectation::pulseless, pause.start_s, end_s);
}

bool is_at_rest(const Person& person, double time_s) {
  return !person.move_at(time_s) && !person.shake_at(time_s) &&
         person.pose_at(time_s).gesture_m == 0;
}

bool shows_rates(const WardScript& script, double time_s) {
  const auto says_occupied = [&](const Expected& expected) {
    return expected.what == Expectation::occupied && expected.contains(time_s);
  };
  const auto is_about = [&](const Person& visitor) {
    return is_in_room(script, visitor, time_s) && !is_at_rest(visitor, time_s);
  };
  const auto is_off = [&](const Span& outage) { return outage.contains(time_s); };
  return std::ranges::any_of(script.expected, says_occupied) &&
         std::ranges::none_of(script.outages, is_off) && is_at_rest(script.patient, time_s) &&
         std::ranges::none_of(script.visitors, is_about);
}

}  // namespace

std::string_view to_string(Expectation what) {
  constexpr std::array<std::string_view, 10> names{
      "occupied",  "vacant",    "unseen", "apnea", "masked_apnea",
      "pulseless", "emergency", "danger", "doubt", "excused"};
  return names[static_cast<size_t>(what)];
}

std::vector<Expected> expectations_of(const WardScript& script) {
  std::vector<Expected> all = script.expected;
  for (const Pause& pause : script.patient.physiology.pauses) add_pause(script, pause, all);
  std::ranges::sort(all, {}, [](const Expected& one) { return std::pair(one.start_s, one.what); });
  return all;
}

TrueRates true_rates(const WardScript& script, Span span) {
  const Script& physiology = script.patient.physiology;
  const int steps = std::max(1, static_cast<int>(2 * span.duration_s));
  TrueRates rates{0, 0};
  const auto add = [&](std::optional<double>& mean, std::optional<double> value) {
    mean = mean && value ? std::optional(*mean + *value / steps) : std::nullopt;
  };
  for (int step = 0; step < steps; ++step) {
    const double time_s = span.start_s + span.duration_s * (step + 0.5) / steps;
    if (!shows_rates(script, time_s)) return {};
    const Truth truth = physiology.truth_at(time_s);
    add(rates.heart_bpm, truth.heart_rate_bpm);
    add(rates.respiration_bpm,
        script.patient.obstruction_at(time_s) ? std::nullopt : truth.respiration_rate_bpm);
  }
  return rates;
}

}  // namespace vitals::sim::ward
