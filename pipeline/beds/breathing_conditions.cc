#include <algorithm>

#include <fmt/core.h>

#include "pipeline/beds/conditions.h"

namespace vitals::conditions {
namespace {

using namespace std::chrono_literals;

constexpr double longest_apnea_delay_s = 60;
// Longer than a sensor takes to find the chest again after a movement.
constexpr double least_unseen_s = 10;

constexpr uint32_t least_recurrences = 3;
constexpr Span desaturation_counts_for = 2min;

constexpr Span ventilation_window = 90s;
constexpr double paused_share_to_raise = 0.4;
constexpr double paused_share_to_end = 0.2;
constexpr double critical_paused_share = 0.75;
constexpr double paused_share_to_stay_critical = 0.6;
constexpr double least_depth_share = 0.3;
constexpr double ordinary_depth_share = 0.8;
constexpr double least_share_of_low_limit = 0.75;
constexpr double margin_to_end = 4.0 / 3;

// Empty while there is a chest to watch, and a sensor for it.
std::optional<Finding> without_chest(const BedState& state) {
  if (state.is_vacant() || state.exited_at) return Finding::inapplicable();
  if (state.has_chest_sensor()) return std::nullopt;
  return Finding{Finding::Verdict::unwatched};
}

bool is_desaturation(const ConditionInput& input, std::optional<double> spo2_percent) {
  const AlertRule& limits = input.rules.at("spo2");
  return limits.enabled && spo2_percent && *spo2_percent < limits.low;
}

// While apneas recur, those that are a little longer than the delay are left to that alert.
double apnea_delay_s(const ConditionInput& input) {
  const bool recurs = is_active(input.state.alerts, {"recurring_apnea"});
  if (is_desaturation(input, input.bed.vitals[spo2_vital].value)) {
    return recurs ? input.rule.delay_s : 0;
  }
  const AlertRule& grace = input.rules.at("recurring_apnea_grace");
  if (!recurs || !grace.enabled) return input.rule.delay_s;
  return std::min(input.rule.delay_s + grace.delay_s, longest_apnea_delay_s);
}

// The delay counts from the last breath, as the sensor timed it, and so is over already.
Finding pause_of(const ConditionInput& input, double pause_s, std::string detail) {
  if (input.worst() > pause_s) detail += fmt::format("; longest {:.0f} s", *input.worst());
  return {.verdict = Finding::Verdict::holds,
          .detail = std::move(detail),
          .delay_s = 0,
          .severity = {{pause_s}}};
}

// The last thing seen was an apnea, and that must not be dropped because the watch was lost.
Finding unseen_apnea(const ConditionInput& input) {
  const BedState& state = input.state;
  const double unseen_s = to_seconds(state.clock.data - state.breathing_seen_at);
  if (!state.in_apnea || unseen_s < least_unseen_s ||
      state.pause_s + unseen_s < input.rule.delay_s) {
    return Finding::unknown();
  }
  return pause_of(
      input, state.pause_s,
      fmt::format("no breath for {:.0f} s, and no sensor could tell in the {:.0f} s since",
                  state.pause_s, unseen_s));
}

// Of the last `ventilation_window`. One pause alone is for the apnea alert.
double paused_share(const BedState& state) {
  const Span now = state.clock.data;
  const std::vector<ApneaEpisode> pauses = state.apneas.of_last(ventilation_window, now);
  double paused_s = 0;
  for (const ApneaEpisode& pause : pauses) {
    paused_s +=
        std::min(pause.length_s, to_seconds(ventilation_window - (now - pause.last_seen_at)));
  }
  return pauses.size() < 2 ? 0 : std::min(paused_s / to_seconds(ventilation_window), 1.0);
}

// An overdose makes breaths slower and shallower at once, and neither need be extreme. So they are
// counted as the breaths of ordinary depth that would move as much air.
bool is_too_shallow(const ConditionInput& input, double depth, std::optional<double> rate_bpm) {
  const double margin = input.is_active() ? margin_to_end : 1;
  if (depth < margin * least_depth_share) return true;
  const double least_bpm =
      margin * least_share_of_low_limit * input.rules.at("respiration_rate").low;
  return depth < ordinary_depth_share && rate_bpm && depth * *rate_bpm < least_bpm;
}

// `lost` is the share of ordinary breathing that is missing.
Finding ventilation_down(const ConditionInput& input, double lost, const std::string& how) {
  constexpr double worse_by = 0.25;
  const double worst = std::max(lost, input.worst().value_or(lost));
  return {.verdict = Finding::Verdict::holds,
          .detail = fmt::format("{}; at worst {:.0f} % of breathing lost", how, 100 * worst),
          .severity = {{lost, worse_by}}};
}

}  // namespace

Finding apnea(const ConditionInput& input) {
  if (auto finding = without_chest(input.state)) return *finding;
  const ApneaVote& vote = input.bed.breathing;
  if (!vote.apnea) return unseen_apnea(input);
  if (!*vote.apnea) {
    if (!input.is_active() || !input.worst()) return Finding::absent();
    return Finding::absent(fmt::format("breathing again; longest pause {:.0f} s", *input.worst()));
  }
  if (!input.is_active() && vote.pause_s < apnea_delay_s(input)) return Finding::unknown();
  std::string detail = fmt::format("no breath for {:.0f} s, by {}", vote.pause_s, vote.sensor_id);
  if (const auto& spo2_percent = input.bed.vitals[spo2_vital].value) {
    detail += fmt::format(", with SpO2 {:.0f} %", *spo2_percent);
  }
  return pause_of(input, vote.pause_s, std::move(detail));
}

Finding recurring_apnea(const ConditionInput& input) {
  const BedState& state = input.state;
  if (auto finding = without_chest(state)) return *finding;
  const Span now = state.clock.data;
  const uint32_t count = state.apneas.run_count_at(now);
  if (count < (input.is_active() ? 1 : least_recurrences)) {
    return input.bed.breathing.apnea ? Finding::absent() : Finding::unknown();
  }
  const std::vector<ApneaEpisode> pauses = state.apneas.of_last(ApneaHistory::longest_gap, now);
  const double longest_s = std::ranges::max(pauses, {}, &ApneaEpisode::length_s).length_s;
  Finding finding = Finding::holds(
      fmt::format("{} pauses, the last of {:.0f} s; longest {:.0f} s", count,
                  pauses.front().length_s, std::max(longest_s, input.worst().value_or(0))),
      longest_s >= input.rules.at("apnea").delay_s ? AlertPriority::medium : AlertPriority::low);
  finding.severity = {longest_s};
  finding.episode_count = count;
  const auto desaturated = std::ranges::find_if(pauses, [&](const ApneaEpisode& pause) {
    return is_desaturation(input, pause.lowest_spo2_percent);
  });
  if (desaturated != pauses.end()) {
    finding.detail += fmt::format("; SpO2 fell to {:.0f} %", *desaturated->lowest_spo2_percent);
    const bool is_fresh = now - desaturated->last_seen_at < desaturation_counts_for;
    finding.priority = is_fresh ? AlertPriority::high : AlertPriority::medium;
  }
  return finding;
}

Finding low_ventilation(const ConditionInput& input) {
  if (auto finding = without_chest(input.state)) return *finding;
  const bool is_active = input.is_active();
  const double paused = paused_share(input.state);
  if (paused >= (is_active ? paused_share_to_end : paused_share_to_raise)) {
    Finding finding = ventilation_down(
        input, paused,
        fmt::format("no breath for {:.0f} of the last {:.0f} s",
                    paused * to_seconds(ventilation_window), to_seconds(ventilation_window)));
    finding.delay_s = 0;  // the window is its delay
    const bool was_critical = is_active && input.track->level == AlertPriority::high;
    finding.is_critical =
        paused >= (was_critical ? paused_share_to_stay_critical : critical_paused_share);
    return finding;
  }
  // Breaths that fade into an apnea have not come back.
  if (!input.bed.breathing.apnea) return Finding::unknown();
  if (*input.bed.breathing.apnea) return {Finding::Verdict::between};
  const Observation& chest = input.state.sensors.at(input.bed.breathing.sensor_id).latest;
  const Vital& rate = chest.vitals[respiration_rate_vital];
  if (rate.status == Status::too_slow || rate.status == Status::below_range) {
    Finding finding = Finding::holds("breaths are too few and too slow to be given a rate");
    finding.is_critical = true;
    finding.critical_delay_s = 2 * input.rule.delay_s;
    return finding;
  }
  const std::optional<double> depth = chest.depth_share;
  if (depth && is_too_shallow(input, *depth, rate.value)) {
    std::string how = fmt::format("breaths are {:.0f} % as deep as before", 100 * *depth);
    if (rate.value) how += fmt::format(", at {:.0f} a minute", *rate.value);
    return ventilation_down(input, 1 - *depth, how);
  }
  // A slow rate has its own alert, but one that is shown only now and then would reach neither.
  if (rate.value ? *rate.value < input.rules.at("respiration_rate").low
                 : rate.status == Status::warming_up) {
    return {Finding::Verdict::between};
  }
  // After a turn or a restart, it takes some seconds to know the depth again.
  return rate.value && (depth || !is_active) ? Finding::absent() : Finding::unknown();
}

// Only a sensor that saw it can see it end. To one at another angle it looks like any breathing.
Finding obstructed_breathing(const ConditionInput& input) {
  if (auto finding = without_chest(input.state)) return *finding;
  if (input.bed.is_paradoxical) {
    return Finding::holds("chest and belly move against each other; check the airway at once");
  }
  std::optional<Finding::Verdict> doubt;
  for (const auto& [id, sensor] : input.state.sensors) {
    if (sensor.known.breathing_owed_s <= 0) continue;
    if (sensor.link != SensorLink::offline) return Finding::unknown();
    doubt = Finding::Verdict::unwatched;
  }
  if (doubt) return {*doubt};
  const bool breathes =
      input.bed.breathing.apnea == false && input.bed.vitals[respiration_rate_vital].value;
  return breathes ? Finding::absent("ordinary breathing is back") : Finding::unknown();
}

}  // namespace vitals::conditions
