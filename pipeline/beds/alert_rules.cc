#include "pipeline/beds/alert_rules.h"

#include <algorithm>

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

void check_setting(double value, VitalDefinition::Range range, const std::string& field) {
  if (value >= range.low && value <= range.high) return;
  throw invalid_argument(
      fmt::format("{} is out of range; give {} to {}", value, range.low, range.high), field);
}

// A warning limit that is set at or past the usual critical one takes that along, as far ahead of
// it as usual.
VitalDefinition::Range critical_beyond(const AlertRule& rule, const AlertRule& usual,
                                       VitalDefinition::Range possible) {
  VitalDefinition::Range critical{usual.critical_low, usual.critical_high};
  if (rule.low <= critical.low) {
    critical.low = std::max(possible.low, rule.low + critical.low - usual.low);
  }
  if (rule.high >= critical.high) {
    critical.high = std::min(possible.high, rule.high + critical.high - usual.high);
  }
  return critical;
}

void complete_limits(const VitalDefinition& vital, const AlertRule& usual, const GivenRule& given,
                     AlertRule& rule) {
  const std::string_view unit = vital.unit.suffix;
  const auto field = [&](const char* part) {
    return fmt::format("{}.{}_{}", vital.name, part, unit);
  };
  rule.low = given.low.value_or(usual.low);
  rule.high = given.high.value_or(usual.high);
  rule.hysteresis = given.hysteresis.value_or(usual.hysteresis);
  check_setting(rule.low, vital.possible, field("low"));
  check_setting(rule.high, vital.possible, field("high"));
  if (rule.low >= rule.high) {
    throw invalid_argument(
        fmt::format("low_{0} ({1}) must be less than high_{0} ({2})", unit, rule.low, rule.high),
        field(given.low ? "low" : "high"));
  }
  if (!given.hysteresis) rule.hysteresis = std::min(rule.hysteresis, (rule.high - rule.low) / 2);
  check_setting(rule.hysteresis, {0, (rule.high - rule.low) / 2}, field("hysteresis"));

  const VitalDefinition::Range critical = critical_beyond(rule, usual, vital.possible);
  rule.critical_low = given.critical_low.value_or(critical.low);
  rule.critical_high = given.critical_high.value_or(critical.high);
  rule.critical_delay_s = given.critical_delay_s.value_or(usual.critical_delay_s);
  check_setting(rule.critical_low, {vital.possible.low, rule.low}, field("critical_low"));
  check_setting(rule.critical_high, {rule.high, vital.possible.high}, field("critical_high"));
}

}  // namespace

std::vector<RuleNumber> RuleDefinition::numbers() const {
  const RuleNumber delay{"delay_s", &AlertRule::delay_s, &GivenRule::delay_s};
  if (vital == nullptr) return {delay};
  const std::string unit(vital->unit.suffix);
  return {delay,
          {"low_" + unit, &AlertRule::low, &GivenRule::low},
          {"high_" + unit, &AlertRule::high, &GivenRule::high},
          {"hysteresis_" + unit, &AlertRule::hysteresis, &GivenRule::hysteresis},
          {"critical_low_" + unit, &AlertRule::critical_low, &GivenRule::critical_low},
          {"critical_high_" + unit, &AlertRule::critical_high, &GivenRule::critical_high},
          {"critical_delay_s", &AlertRule::critical_delay_s, &GivenRule::critical_delay_s}};
}

AlertRule RuleDefinition::default_for(Profile profile) const {
  if (vital == nullptr) return {by_default != Switch::off, delay_s[profile]};
  const auto& [warning, critical, hysteresis] = (*vital->limits)[profile];
  return {.delay_s = warning.delay_s,
          .low = warning.low,
          .high = warning.high,
          .hysteresis = hysteresis,
          .critical_delay_s = critical.delay_s,
          .critical_low = critical.low,
          .critical_high = critical.high};
}

AlertRule RuleDefinition::complete(const GivenRule& given, const AlertRule& usual) const {
  if (by_default == Switch::always_on && given.enabled == false) {
    throw invalid_argument("this cannot be turned off; give it a longer delay_s instead",
                           fmt::format("{}.enabled", key));
  }
  AlertRule rule{given.enabled.value_or(usual.enabled), given.delay_s.value_or(usual.delay_s)};
  check_setting(rule.delay_s, delays_s, fmt::format("{}.delay_s", key));
  rule.hours = given.hours.value_or(usual.hours);
  if (!may_have_hours && !rule.hours.is_all_day()) {
    throw invalid_argument("this alert cannot be confined to some hours; leave 'hours' out",
                           fmt::format("{}.hours", key));
  }
  if (vital == nullptr) return rule;
  complete_limits(*vital, usual, given, rule);
  check_setting(rule.critical_delay_s, delays_s, fmt::format("{}.critical_delay_s", key));
  return rule;
}

}  // namespace vitals
