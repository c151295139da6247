#include <algorithm>
#include <vector>

#include <fmt/format.h>

#include "pipeline/beds/conditions.h"

namespace vitals::conditions {
namespace {

// In steps of VitalDefinition::Worsening, summed over the vitals.
constexpr double steps_to_raise = 2;
constexpr double steps_to_end = 1;
constexpr double least_step_named = 0.5;
// Worse than any value, so that it sounds again an alert that was silenced at one.
constexpr double past_range_severity = 1e6;

// One side of a vital's limits. A value times `sign` is its severity.
struct Side {
  int sign;
  double warning;
  double critical;
  const char* beyond;
  const char* most;
  Status past_range;
  const char* too;
};

std::string in_words(double value, const VitalDefinition& vital) {
  return fmt::format("{:.{}f} {}", value, vital.decimals, vital.unit.words);
}

std::string with_worst(const std::string& now, double severity, const Side& side,
                       const VitalDefinition& vital) {
  if (severity >= past_range_severity)
    return fmt::format("{}; at worst too {} to measure", now, side.too);
  return fmt::format("{}; {} {:.{}f}", now, side.most, side.sign * severity, vital.decimals);
}

Finding without_value(const ConditionInput& input, const Side& side, Status why) {
  using enum Finding::Verdict;
  Finding finding{why == Status::warming_up     ? between
                  : why == Status::not_measured ? unwatched
                                                : unknown};
  if (input.is_active() && input.worst()) {
    finding.detail = with_worst("not measured just now", *input.worst(), side, *input.vital);
  }
  return finding;
}

Finding past_range(const ConditionInput& input, const Side& side, Status status) {
  if (status != side.past_range) return Finding::absent();
  return {.verdict = Finding::Verdict::holds,
          .detail = fmt::format("{} the sensor's range: too {} to measure", side.beyond, side.too),
          .is_critical = side.critical != 0,
          .severity = {{past_range_severity, input.vital->tolerance.amount}}};
}

Finding beyond_limit(const ConditionInput& input, const Side& side) {
  const VitalDefinition& row = *input.vital;
  const Vital& vital = input.bed.vitals[row];
  if (input.state.is_vacant() || side.warning == 0) return Finding::inapplicable();
  if (is_past_range(vital.status)) return past_range(input, side, vital.status);
  if (!vital.value) return without_value(input, side, vital.status);

  const double severity = side.sign * *vital.value;
  const auto exceeds = [&](double limit, bool did_before) {
    return limit != 0 && severity > side.sign * limit - (did_before ? input.rule.hysteresis : 0);
  };
  const double worst = std::max(severity, input.worst().value_or(severity));
  const auto described = [&](std::string_view relation, double limit) {
    return with_worst(fmt::format("{}, {} {}", in_words(*vital.value, row), relation, limit), worst,
                      side, row);
  };
  if (!exceeds(side.warning, input.is_active())) {
    return Finding::absent(
        input.is_active() ? described("no longer " + std::string(side.beyond), side.warning) : "");
  }
  const bool is_critical =
      exceeds(side.critical, input.is_active() && input.track->level == AlertPriority::high);
  const double limit = exceeds(side.critical, false) ? side.critical : side.warning;
  return {.verdict = Finding::Verdict::holds,
          .detail = described(exceeds(limit, false) ? side.beyond : "near", limit),
          .is_critical = is_critical,
          .severity = {{severity, row.tolerance.at(*vital.value)}}};
}

// At least. The estimator took some seconds to be sure.
double pulseless_s(const ConditionInput& input) {
  return input.rule.delay_s +
         (input.is_active() ? to_seconds(input.state.clock.real - input.track->raised_at) : 0);
}

double steps_of(const VitalDefinition::Worsening& step, VitalBaseline::Change change) {
  const double ratio = change.before > 0 ? change.now / change.before - 1 : 0;
  const double step_ratio = ratio > 0 ? step.rise_ratio : step.fall_ratio;
  return step_ratio > 0 ? std::abs(ratio) / step_ratio : 0;
}

}  // namespace

Finding above_limit(const ConditionInput& input) {
  return beyond_limit(input, {1, input.rule.high, input.rule.critical_high, "above", "highest",
                              Status::above_range, "fast"});
}

Finding below_limit(const ConditionInput& input) {
  return beyond_limit(input, {-1, input.rule.low, input.rule.critical_low, "below", "lowest",
                              Status::below_range, "slow"});
}

// Only another probe can gainsay a probe. A radar may take the breath's overtone for a pulse.
Finding pulse_lost(const ConditionInput& input) {
  if (input.state.is_vacant()) return Finding::inapplicable();
  Finding finding{Finding::Verdict::unwatched};
  for (const auto& [id, sensor] : input.state.sensors) {
    if (sensor.known.kind != SensorKind::ppg) continue;
    const Vital& pulse = sensor.latest.vitals[heart_rate_vital];
    if (sensor.is_online() && pulse.is_seen()) {
      if (!input.is_active()) return Finding::absent();
      if (!pulse.value) return Finding::absent("the pulse is back, but past the sensor's range");
      return Finding::absent("the pulse is back, at " + in_words(*pulse.value, heart_rate_vital));
    }
    if (sensor.is_online() && pulse.status == Status::no_pulse) {
      finding = Finding::holds(
          fmt::format("no pulse for over {:.0f} s, though {} is still on", pulseless_s(input), id));
    } else if (finding.verdict != Finding::Verdict::holds) {
      finding = Finding::unknown(fmt::format("the pulse was lost, and {} can no longer tell", id));
    }
  }
  return finding;
}

Finding deterioration(const ConditionInput& input) {
  if (input.state.is_vacant()) return Finding::inapplicable();
  std::optional<double> steps;
  std::vector<std::string> changes;
  for (const VitalDefinition& row : vital_table) {
    const auto change = input.state.baselines[row].change(input.state.clock.data);
    if (!change) continue;
    const double its_steps = steps_of(row.worsening, *change);
    steps = steps.value_or(0) + its_steps;
    if (its_steps < least_step_named) continue;
    changes.push_back(fmt::format("{} {} from {:.0f} to {:.0f}", row.name_in_sentence(),
                                  change->now > change->before ? "up" : "down", change->before,
                                  change->now));
  }
  if (!steps) return Finding::unknown();
  // Also once it is acknowledged, or a patient who wavers about the line would raise it again.
  const bool has_held = input.is_active() || (input.track != nullptr && input.track->is_spent);
  if (*steps < (has_held ? steps_to_end : steps_to_raise)) return Finding::absent();
  if (changes.empty()) return Finding::unknown();
  return {.verdict = Finding::Verdict::holds,
          .detail = fmt::format("{}, against the last hours", fmt::join(changes, " and ")),
          .severity = {{*steps, steps_to_raise}}};
}

}  // namespace vitals::conditions
