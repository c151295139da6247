#include "pipeline/beds/alert_table.h"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

constexpr double limit_delay_s = 15;

std::vector<AlertDefinition> make_alert_table() {
  using enum AlertCategory;
  using enum AlertPriority;
  std::vector<AlertDefinition> table{
      {.type = "apnea",
       .title = "Apnea",
       .category = physiological,
       .priority = high,
       .ending = Ending::latching,
       // Apnea is not flagged before 10 s, and a minute without breathing must never go unreported.
       .rule = {.key = "apnea", .delay_s = 20, .delays_s = {10, 60}},
       .condition = conditions::apnea,
       .times_itself = true},
      {.type = "bed_exit",
       .title = "Bed exit",
       .category = physiological,
       .priority = medium,
       .ending = Ending::when_acknowledged,
       .rule = {.key = "bed_exit", .enabled = false},
       .condition = conditions::bed_exit},
      {.type = "sensor_offline",
       .title = "Sensor offline",
       .category = technical,
       .priority = medium,
       .scope = AlertScope::sensor,
       .rule = {.key = "sensor_offline", .delay_s = 5},
       .condition = conditions::sensor_offline},
      {.type = "no_signal",
       .title = "No usable signal",
       .category = technical,
       .priority = medium,
       .rule = {.key = "no_signal", .delay_s = 120},
       .condition = conditions::no_signal},
      {.type = "sensor_disagreement",
       .title = "Sensors disagree",
       .category = technical,
       .priority = low,
       .rule = {.key = "sensor_disagreement", .delay_s = 30},
       .condition = conditions::sensor_disagreement},
      {.type = "storage_failure",
       .title = "Storage failure",
       .category = technical,
       .priority = medium,
       .scope = AlertScope::daemon},
      {.type = "configuration_failure",
       .title = "Saved configuration lost",
       .category = technical,
       .priority = medium,
       .scope = AlertScope::daemon},
      {.type = "certificate_expiry",
       .title = "Certificate expiring",
       .category = technical,
       .priority = low,
       .scope = AlertScope::daemon},
  };
  for (const VitalDefinition& vital : vital_table) {
    if (!vital.limits) continue;
    for (const auto& [side, condition] : {std::pair("high", &conditions::above_limit),
                                          std::pair("low", &conditions::below_limit)}) {
      table.push_back({.type = fmt::format("{}_{}", vital.name, side),
                       .title = fmt::format("{} {}", vital.labels.title, side),
                       .category = physiological,
                       .priority = medium,
                       .rule = {.key = vital.name, .delay_s = limit_delay_s, .vital = &vital},
                       .condition = condition});
    }
  }
  return table;
}

}  // namespace

std::span<const AlertDefinition> alert_table() {
  static const std::vector<AlertDefinition> table = make_alert_table();
  return table;
}

const AlertDefinition* find_alert(std::string_view type) {
  const auto table = alert_table();
  const auto found = std::ranges::find(table, type, &AlertDefinition::type);
  return found == table.end() ? nullptr : &*found;
}

const AlertDefinition& definition_of(const AlertSubject& subject) {
  if (const AlertDefinition* row = find_alert(subject.type)) return *row;
  throw Error(Error::Kind::not_found, fmt::format("there is no alert type '{}'", subject.type));
}

AlertRules default_alert_rules() {
  AlertRules rules;
  for (const AlertDefinition& row : alert_table()) {
    if (!row.rule.key.empty()) rules.emplace(row.rule.key, row.rule.complete({}));
  }
  return rules;
}

}  // namespace vitals
