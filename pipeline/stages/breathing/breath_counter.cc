#include <algorithm>
#include <optional>

#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/breathing/breath_choice.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::breath_counter_stage {
namespace {

using dsp::Signal;

// From top to bottom. The measure lies above the rests between breaths, and below one sigh.
double swing_of(const Signal& level) {
  constexpr double quantile = 0.85;
  return 2 * dsp::quantile((level - dsp::median(level)).abs(), quantile);
}

// For breaths in which no rhythm was found. Whether they are too slow for the window or too uneven,
// there are then few turns between in and out.
bool has_few_breaths(const ChestMotion& motion, double few_bpm, double usual_depth) {
  constexpr double least_s = 25;
  constexpr double smoothing_share =
      0.047;                            // of a slow breath; it passes a quick one, but no pulse
  constexpr double least_share = 0.08;  // of a breath
  if (motion.duration_s() < least_s || usual_depth == 0) return false;
  const Signal level = dsp::smooth(dsp::detrend(motion.displacement),
                                   smoothing_share * 60 / few_bpm * motion.rate_hz);
  // In restless motion the swing is no breath, and would hide the real ones.
  const double breath =
      swing_of(level) * std::min(1.0, usual_depth / swing_of(dsp::detrend(motion.pose.col(0))));
  const auto turns = std::ssize(dsp::turning_points(level, least_share * breath));
  // The two ends of the window count as turns.
  return 60 * static_cast<double>(turns - 2) / 2 / motion.duration_s() < few_bpm;
}

class BreathCounter final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<BreathState> breathing_{this, "breathing", "Pauses, which are left out of the count."};
  Output<Estimate> rate_{this, "rate", "Breaths a minute."};
  Parameter<> average_s_{
      this,
      {"average_s", "s", 26.0, 10, 60, "The rate is the mean over this long, or three breaths."}};
  Parameter<> min_confidence_{this,
                              {"min_confidence", "", 0.4, 0, 1,
                               "A rate is shown when the chance that it is within 2 breaths a "
                               "minute of the truth is at least this."}};
  Parameter<> max_bpm_{
      this, {"max_bpm", "/min", 90.0, 20, 120, "A faster rate is said to be above the range."}};
  Parameter<> few_bpm_{this,
                       {"few_bpm", "/min", 8.0, 4, 30,
                        "Fewer breaths than this that give no rate are said to be too slow."}};
  Parameter<> plain_confidence_{
      this,
      {"plain_confidence", "", 0.95, 0, 1,
       "Above this confidence, the rhythms of one second serve for `plain_lasts_s`."}};
  Parameter<> plain_lasts_s_{
      this, {"plain_lasts_s", "s", 2.0, 1, 4, "How long the rhythms of a plain breath serve."}};

  void tick(FrameTime /*now*/) override {
    const ChestMotion* motion = motion_.latest();
    const BreathState state = breathing_.latest_or({});
    if (motion == nullptr) return;
    const double unbroken_s =
        static_cast<double>(motion->samples_in_latest(INFINITY, state.resumed)) / motion->rate_hz;
    const auto verdict = judge(*motion, state, unbroken_s);
    Vital rate =
        Vital::missing(unbroken_s < average_s_() ? Status::warming_up : Status::weak_signal);
    if (verdict) rate = rate_of(*verdict, state.breathing.pause_s).value_or(rate);
    since_shown_s_ = rate.value ? 0 : since_shown_s_ + 1;
    shown_bpm_ = rate.value.value_or(shown_bpm_);
    if (state.breathing.apnea != true) uncounted_s_ = rate.is_seen() ? 0 : uncounted_s_ + 1;
    // One pause is left out, as it is of the rate. Pauses that keep coming are part of the
    // breathing.
    if (!rate.is_seen() && state.breathing.apnea == false &&
        has_few_breaths(
            uncounted_s_ > average_s_() ? *motion : motion->latest(INFINITY, state.resumed),
            few_bpm_(), state.breathing.usual_depth)) {
      rate = Vital::missing(Status::too_slow);
    }
    rate_.send({motion->time, rate});
  }

  void restart() override {
    uncounted_s_ = shown_bpm_ = 0;
    finder_ = {};
    choice_ = {};
    rhythms_left_s_ = 0;
  }

  // While the breath is plain, the rhythms of one second serve for the next few too.
  std::optional<BreathChoice::Verdict> judge(const ChestMotion& motion, const BreathState& state,
                                             double unbroken_s) {
    const bool skips = --rhythms_left_s_ > 0 && unbroken_s > RhythmFinder::least_window_s;
    if (!skips) rhythms_ = finder_.find(motion, state, average_s_());
    const auto verdict = choice_.choose(rhythms_);
    if (!skips) rhythms_left_s_ = plain_lasts_s_();
    if (!verdict || verdict->confidence <= plain_confidence_()) rhythms_left_s_ = 0;
    return verdict;
  }

  std::optional<Vital> rate_of(const BreathChoice::Verdict& verdict, double pause_s) const {
    constexpr double slowest_bpm = 2;
    constexpr double margin = 0.08;  // so that a rate at the very edge is shown steadily
    // A rate that is a little off misleads nobody, but half or double the rate does.
    constexpr double most_rivalry = 0.3;
    // At the slowest rates and past the fastest, a wrong rhythm is a false alarm.
    constexpr double alarming_bpm = 8;
    constexpr double least_chance_to_alarm = 0.7;
    const bool is_overdue = pause_s >= 2 + 90 / verdict.bpm;
    const bool is_above = verdict.bpm > max_bpm_() * (1 + margin);
    const bool is_rash =
        (is_above || verdict.bpm < alarming_bpm) && verdict.chance < least_chance_to_alarm;
    if (is_overdue || is_rash || holds_quicker_breaths(verdict.bpm) ||
        verdict.rivalry >= most_rivalry)
      return std::nullopt;
    if (is_above) return Vital::missing(Status::above_range);
    if (verdict.bpm < slowest_bpm * (1 - margin)) return Vital::missing(Status::below_range);
    if (verdict.confidence < min_confidence_()) return std::nullopt;
    return Vital::measured(verdict.bpm, verdict.confidence);
  }

  // A cycle in which much quicker breaths were counted is not itself a breath.
  bool holds_quicker_breaths(double bpm) const {
    constexpr double much_quicker = 2.6;
    return shown_bpm_ > much_quicker * bpm && since_shown_s_ < 60 / bpm;
  }

  RhythmFinder finder_;
  BreathChoice choice_;
  std::vector<BreathRhythm> rhythms_;
  double rhythms_left_s_ = 0;
  double uncounted_s_ = 0;  // of breathing, since the last rate
  double shown_bpm_ = 0;
  double since_shown_s_ = 0;
};

const Registration<BreathCounter> registration{
    "breath_counter",
    "Counts breaths, from 2 a minute up. It tells their rhythm from its half and its double, from "
    "a sway and from the heartbeat, by the shape of its cycles."};

}  // namespace
}  // namespace vitals::breath_counter_stage
