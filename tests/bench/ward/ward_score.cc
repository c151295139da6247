#include "tests/bench/ward/ward_score.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include "sensors/sim/ward/ward_truth.h"

namespace vitals {
namespace {

using sim::ward::Expectation;
using sim::ward::Expected;

constexpr double arrival_allowance_s = 15;
constexpr double departure_allowance_s = 30;
constexpr double stale_rate_allowance_s = 15;
// Some alerts sum up the last minutes, and so begin after their cause has ended.
constexpr double cause_lasts_s = 120;

bool is_vacant_second(const BedSecond& second) { return second.occupancy == Occupancy::vacant; }

// The alert that an expectation calls for.
struct Call {
  double due_s;
  std::optional<AlertPriority> physiological_from;  // empty if any alert will do

  static std::optional<Call> of(Expectation what) {
    using enum Expectation;
    if (what == apnea || what == emergency)
      return Call{sim::ward::emergency_due_s, AlertPriority::high};
    if (what == danger) return Call{sim::ward::danger_due_s, AlertPriority::medium};
    if (what == masked_apnea || what == doubt) return Call{sim::ward::doubt_due_s, std::nullopt};
    return std::nullopt;
  }

  bool operator()(const BedSecond& second) const {
    return std::ranges::any_of(second.alerts, [&](const auto& typed) {
      const BedSecond::ActiveAlert& alert = typed.second;
      return !physiological_from || (alert.category == AlertCategory::physiological &&
                                     alert.priority >= *physiological_from);
    });
  }
};

class RoomScorer {
 public:
  RoomScorer(const sim::ward::WardScript& script, std::span<const BedSecond> seconds,
             WardScore& score)
      : script_(script), expected_(expectations_of(script)), seconds_(seconds), score_(score) {}

  std::vector<WardScore::Failure> run() {
    for (const Expected& expected : expected_) {
      score_occupancy(expected);
      score_alert(expected);
    }
    score_arrest();
    score_false_alarms();
    score_impossible_rates();
    score_rates();
    std::ranges::sort(failures_, {},
                      [](const WardScore::Failure& one) { return std::tie(one.time_s, one.what); });
    return failures_;
  }

 private:
  std::span<const BedSecond> between(double from_s, double to_s) const {
    const auto first = std::ranges::upper_bound(seconds_, from_s, {}, &BedSecond::time_s);
    return {first,
            std::max(first, std::ranges::upper_bound(seconds_, to_s, {}, &BedSecond::time_s))};
  }

  void note(double time_s, std::string what) {
    const auto next = std::ranges::upper_bound(script_.events, time_s, {}, &sim::Span::start_s);
    failures_.push_back({time_s,
                         std::string(next == script_.events.begin() ? "start" : (next - 1)->name),
                         std::move(what)});
  }

  void score_occupancy(const Expected& expected) {
    if (expected.what == Expectation::vacant) {
      const auto due = between(expected.start_s + departure_allowance_s, expected.end_s());
      for (const BedSecond& second : due) score_.vacant_found_s.add(is_vacant_second(second));
      if (!due.empty() && std::ranges::none_of(due, is_vacant_second)) {
        note(expected.start_s, "an empty bed never read vacant");
      }
    }
    if (expected.what != Expectation::occupied && expected.what != Expectation::unseen) return;
    const double allowance_s = expected.what == Expectation::occupied ? arrival_allowance_s : 0;
    bool was_vacant = false;
    for (const BedSecond& second : between(expected.start_s + allowance_s, expected.end_s())) {
      score_.false_vacant_s.add(is_vacant_second(second));
      if (is_vacant_second(second) && !was_vacant) {
        ++score_.false_vacancies;
        note(second.time_s, "FALSE VACANCY");
      }
      was_vacant = is_vacant_second(second);
    }
  }

  bool is_late(const Expected& expected) const {
    const auto call = Call::of(expected.what);
    return call &&
           std::ranges::none_of(between(expected.start_s, expected.start_s + call->due_s), *call);
  }

  // An emergency repeats the first of the apneas in it, and spans the others.
  bool is_in_emergency(const Expected& apnea) const {
    return std::ranges::any_of(expected_, [&](const Expected& other) {
      return other.what == Expectation::emergency && other.contains(apnea.start_s);
    });
  }

  void score_alert(const Expected& expected) {
    const auto call = Call::of(expected.what);
    if (!call || (expected.what == Expectation::apnea && is_in_emergency(expected))) return;
    score_.alerts_missed[expected.what].add(is_late(expected));
    if (is_late(expected)) {
      note(expected.start_s,
           fmt::format("no alert for {} within {} s", to_string(expected.what), call->due_s));
    }
    if (call->physiological_from != AlertPriority::high) return;
    bool was_held = false;
    for (const BedSecond& second : between(expected.start_s + call->due_s, expected.end_s())) {
      const bool is_held = (*call)(second);
      score_.emergency_held_s.add(is_held);
      if (was_held && !is_held) note(second.time_s, "the alert ended before its emergency");
      was_held = is_held;
    }
  }

  void score_arrest() {
    const std::vector<sim::Pause>& pauses = script_.patient.physiology.pauses;
    if (pauses.empty() || std::isfinite(pauses.back().duration_s)) return;
    const double start_s = pauses.back().start_s;
    const bool is_missed = std::ranges::any_of(expected_, [&](const Expected& expected) {
      return expected.start_s >= start_s && is_late(expected);
    });
    score_.arrests_missed.add(is_missed);
    if (is_missed) note(start_s, "MISSED ARREST");
    const bool is_quiet = seconds_.empty() || seconds_.back().alerts.empty();
    score_.arrests_left_quiet.add(is_quiet);
    if (is_quiet) note(script_.duration_s, "ARREST LEFT QUIET");
  }

  bool has_cause(double time_s) const {
    return std::ranges::any_of(expected_, [&](const Expected& expected) {
      return expected.what != Expectation::occupied && expected.what != Expectation::vacant &&
             time_s >= expected.start_s && time_s <= expected.end_s() + cause_lasts_s;
    });
  }

  // An alert counts when it is raised, and again if its priority rises.
  void score_false_alarms() {
    std::map<std::string, BedSecond::ActiveAlert> before;
    for (const BedSecond& second : seconds_) {
      for (const auto& [type, alert] : second.alerts) {
        if (before.contains(type) && before.at(type).priority >= alert.priority) continue;
        if (has_cause(second.time_s)) continue;
        ++score_.false_alarms[{type, alert.priority}];
        note(second.time_s, fmt::format("false alarm: {}, {}", type, to_string(alert.priority)));
      }
      before = second.alerts;
    }
  }

  void score_impossible_rates() {
    double last_s = -sim::for_ever;
    for (const BedSecond& second : seconds_) {
      const auto rules_out = [&](const Expected& expected) {
        using enum Expectation;
        if (second.time_s <= expected.start_s + stale_rate_allowance_s ||
            second.time_s >= expected.end_s())
          return false;
        const Expectation what = expected.what;
        return (second.heart_rate_bpm && (what == vacant || what == pulseless)) ||
               (second.respiration_rate_bpm > 0 &&
                (what == vacant || what == apnea || what == masked_apnea));
      };
      if (std::ranges::none_of(expected_, rules_out)) continue;
      ++score_.impossible_rate_s;
      if (second.time_s - last_s > cause_lasts_s)
        note(second.time_s, "a rate that cannot be the patient's");
      last_s = second.time_s;
    }
  }

  void score_rates() {
    const auto add = [](WardScore::Rate& rate, std::optional<double> shown,
                        std::optional<double> truth, double tolerance) {
      if (!truth) return;
      rate.right.add(shown && std::abs(*shown - *truth) <= tolerance);
      if (shown) rate.wrong.add(std::abs(*shown - *truth) > 2 * tolerance);
    };
    constexpr size_t window_s = 30;
    for (size_t index = window_s; index < seconds_.size(); index += window_s) {
      const BedSecond& second = seconds_[index];
      const sim::ward::TrueRates truth = true_rates(script_, {second.time_s - window_s, window_s});
      add(score_.heart, second.heart_rate_bpm, truth.heart_bpm, 5);
      add(score_.breath, second.respiration_rate_bpm, truth.respiration_bpm, 2);
    }
  }

  const sim::ward::WardScript& script_;
  std::vector<Expected> expected_;
  std::span<const BedSecond> seconds_;
  WardScore& score_;
  std::vector<WardScore::Failure> failures_;
};

}  // namespace

int64_t WardScore::false_alarms_from(AlertPriority priority) const {
  int64_t total = 0;
  for (const auto& [alert, count] : false_alarms) total += alert.second >= priority ? count : 0;
  return total;
}

std::vector<WardScore::Failure> WardScore::add(const sim::ward::WardScript& script,
                                               std::span<const BedSecond> seconds) {
  watched_s += std::ssize(seconds);
  return RoomScorer(script, seconds, *this).run();
}

}  // namespace vitals
