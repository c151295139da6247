#include "pipeline/beds/alert_rules.h"

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

void check_setting(double value, VitalDefinition::Range range, const std::string& field) {
  if (value >= range.low && value <= range.high) return;
  throw invalid_argument(
      fmt::format("{} is out of range; give {} to {}", value, range.low, range.high), field);
}

}  // namespace

AlertRule RuleDefinition::complete(const GivenRule& given) const {
  AlertRule rule{given.enabled.value_or(enabled), given.delay_s.value_or(delay_s)};
  check_setting(rule.delay_s, delays_s, fmt::format("{}.delay_s", key));
  if (vital == nullptr) return rule;

  const std::string_view unit = vital->unit.suffix;
  const auto field = [&](const char* part) { return fmt::format("{}.{}_{}", key, part, unit); };
  rule.low = given.low.value_or(vital->limits->low);
  rule.high = given.high.value_or(vital->limits->high);
  rule.hysteresis = given.hysteresis.value_or(vital->limits->hysteresis);
  check_setting(rule.low, vital->possible, field("low"));
  check_setting(rule.high, vital->possible, field("high"));
  if (rule.low >= rule.high) {
    throw invalid_argument(
        fmt::format("low_{0} ({1}) must be less than high_{0} ({2})", unit, rule.low, rule.high),
        field(given.low ? "low" : "high"));
  }
  check_setting(rule.hysteresis, {0, (rule.high - rule.low) / 2}, field("hysteresis"));
  return rule;
}

}  // namespace vitals
