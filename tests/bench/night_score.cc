#include "tests/bench/night_score.h"

#include <algorithm>
#include <span>

#include <fmt/format.h>

namespace vitals {
namespace {

constexpr double scored_apnea_s = 15;
constexpr double alert_delay_s = 20;
constexpr double arrival_allowance_s = 15;
// A returning breath has to be under way before it can be seen.
constexpr double breath_lag_s = 5;

bool is_flagged(const Reading& reading) { return reading.breathing.apnea == true; }
bool is_occupied(const Reading& reading) {
  return reading.presence.occupancy == Occupancy::occupied;
}
bool is_vacant(const Reading& reading) { return reading.presence.occupancy == Occupancy::vacant; }

class NightScorer {
 public:
  NightScorer(const sim::Script& script, std::span<const Reading> readings, NightScore& score)
      : script_(script), readings_(readings), score_(score) {}

  void score_apneas() {
    for (const sim::Pause& pause : script_.pauses) {
      if (pause.duration_s < scored_apnea_s) continue;
      ++score_.apneas;
      const double delay_s = wait_s(pause.start_s, pause.end_s() + 1, is_flagged);
      if (std::isfinite(delay_s)) {
        score_.apnea_delays_s.push_back(delay_s);
        if (delay_s > scored_apnea_s) {
          note(pause.start_s, fmt::format("apnea flagged after {:.0f} s", delay_s));
        }
      } else {
        ++score_.apneas_missed;
        note(pause.start_s, fmt::format("missed an apnea of {:.0f} s", pause.duration_s));
      }
    }
    score_.false_apnea_flags += count_false_apneas(10, "false apnea flag");
    score_.false_apnea_alerts += count_false_apneas(alert_delay_s, "false apnea alert");
  }

  void score_absences() {
    const auto end_s = static_cast<double>(readings_.size());
    for (const sim::Absence& absence : script_.absences) {
      const double gone_s = absence.start_s + sim::transit_s;
      if (absence.start_s > 0) {
        const double delay_s = wait_s(gone_s, absence.end_s() - sim::transit_s, is_vacant);
        score_.departure_delays_s.push_back(delay_s);
        if (delay_s > 30) note(gone_s, fmt::format("vacant after {:.0f} s", delay_s));
      }
      if (absence.end_s() < end_s) {
        const double delay_s = wait_s(absence.end_s(), end_s, is_occupied);
        score_.arrival_delays_s.push_back(delay_s);
        if (delay_s > arrival_allowance_s) {
          note(absence.end_s(), fmt::format("occupied after {:.0f} s", delay_s));
        }
      }
    }
  }

  void score_seconds() {
    double in_bed_s = 0;
    const Reading* previous = &readings_.front();
    for (const Reading& reading : readings_) {
      const sim::Truth truth = script_.truth_at(to_seconds(reading.time));
      in_bed_s = truth.whereabouts == sim::Whereabouts::in_bed ? in_bed_s + 1 : 0;
      if (truth.whereabouts == sim::Whereabouts::away) score_empty_bed(reading, *previous);
      if (in_bed_s > arrival_allowance_s) score_sleeper(reading, truth);
      score_.occupied_s += in_bed_s > 0 ? 1 : 0;
      previous = &reading;
    }
  }

 private:
  void note(double time_s, const std::string& what) {
    const bool repeats = what == last_fault_ && time_s - last_fault_s_ < 60;
    if (!repeats) {
      score_.faults.push_back(fmt::format("seed {} at {:.0f} s: {}", script_.seed, time_s, what));
    }
    last_fault_ = what;
    last_fault_s_ = time_s;
  }

  double wait_s(double from_s, double to_s, bool (*holds)(const Reading&)) const {
    const auto time_s = [](const Reading& reading) { return to_seconds(reading.time); };
    const auto first = std::ranges::lower_bound(readings_, from_s, {}, time_s);
    const auto last = std::ranges::upper_bound(readings_, to_s, {}, time_s);
    const auto found = std::find_if(first, last, holds);
    return found == last ? sim::for_ever : time_s(*found) - from_s;
  }

  // Runs in which the pause shown reaches `shown_s`, and no true one was nearly that long.
  int64_t count_false_apneas(double shown_s, const std::string& what) {
    int64_t count = 0;
    bool was_shown = false;
    for (const Reading& reading : readings_) {
      const bool is_shown = is_flagged(reading) && reading.breathing.pause_s >= shown_s;
      const double now_s = to_seconds(reading.time);
      const auto explains = [&](const sim::Pause& pause) {
        return now_s >= pause.start_s + shown_s - 2 * breath_lag_s &&
               now_s <= pause.end_s() + breath_lag_s;
      };
      if (is_shown && !was_shown && std::ranges::none_of(script_.pauses, explains)) {
        ++count;
        note(now_s, what);
      }
      was_shown = is_shown;
    }
    return count;
  }

  void score_empty_bed(const Reading& reading, const Reading& previous) {
    ++score_.empty_s;
    if (reading.heart_rate_bpm.value || reading.respiration_rate_bpm.value) {
      ++score_.vitals_from_empty_bed_s;
      note(to_seconds(reading.time), "a vital from an empty bed");
    }
    if (is_occupied(reading) && !is_occupied(previous)) {
      ++score_.false_arrivals;
      note(to_seconds(reading.time), "an empty bed became occupied");
    }
  }

  void score_sleeper(const Reading& reading, const sim::Truth& truth) {
    const double now_s = to_seconds(reading.time);
    if (is_vacant(reading)) {
      ++score_.vacant_while_in_bed_s;
      note(now_s, "an occupied bed read vacant");
    }
    if (truth.is_moving) return;
    if (truth.heart_rate_bpm) {
      score_rate(reading.heart_rate_bpm, &sim::Script::heart_rate_bpm, 5, now_s, score_.heart);
    }
    if (truth.respiration_rate_bpm) {
      score_rate(reading.respiration_rate_bpm, &sim::Script::respiration_rate_bpm, 2, now_s,
                 score_.breath);
    }
  }

  // A rate is a mean over the past, so it is held against the nearest of the last 30 seconds.
  void score_rate(const Vital& vital, double (sim::Script::*truth)(double) const, double tolerance,
                  double now_s, RateScore& score) const {
    ++score.due;
    if (!vital.value) return;
    double error = sim::for_ever;
    for (int ago_s = 0; ago_s <= 30; ago_s += 2) {
      error = std::min(error, std::abs(*vital.value - (script_.*truth)(now_s - ago_s)));
    }
    ++score.shown;
    score.right += error <= tolerance ? 1 : 0;
    score.wrong += error > 2 * tolerance ? 1 : 0;
  }

  const sim::Script& script_;
  std::span<const Reading> readings_;
  NightScore& score_;
  std::string last_fault_;
  double last_fault_s_ = 0;
};

}  // namespace

void NightScore::add(const sim::Script& script, const std::vector<Reading>& readings) {
  NightScorer scorer(script, readings, *this);
  scorer.score_apneas();
  scorer.score_absences();
  scorer.score_seconds();
}

}  // namespace vitals
