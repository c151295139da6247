#pragma once

#include <span>
#include <string>
#include <string_view>

#include "pipeline/beds/alert.h"
#include "pipeline/beds/alert_rules.h"
#include "pipeline/beds/conditions.h"

namespace vitals {

// What ends an alert. One of high priority also waits to be acknowledged.
enum class Ending {
  with_condition,
  // Its condition comes and goes. Short spells add up to the delay, and an alert that is soon back
  // stays until the condition has been away for a while.
  once_settled,
  when_acknowledged  // or with the condition, whichever is first
};

// What there is one alert for.
enum class AlertScope { bed, sensor, daemon };

struct AlertDefinition {
  std::string type;  // "bed_exit" is ALERT_TYPE_BED_EXIT in the API
  std::string title;
  AlertCategory category;
  AlertPriority priority;  // unless a finding says otherwise
  Ending ending = Ending::with_condition;
  AlertScope scope = AlertScope::bed;
  RuleDefinition rule{};
  Finding (*condition)(const ConditionInput&) = nullptr;  // if null, its owner reports on it
  bool is_test = false;
};

inline bool is_physiological(const AlertDefinition& row) {
  return row.category == AlertCategory::physiological;
}

// In the order in which they are judged. A condition may look at the alerts of earlier rows.
std::span<const AlertDefinition> alert_table();
// Each setting once: those of the alerts, and those that no one alert owns.
std::span<const RuleDefinition> rule_table();

// Null if there is no such type.
const AlertDefinition* find_alert(std::string_view type);
// Likewise.
const RuleDefinition* find_rule(std::string_view key);
// Whether the setting concerns the person, and so is an operator's to change.
bool is_about_patient(std::string_view rule_key);
// For a type that is known to exist.
const AlertDefinition& definition_of(const AlertSubject& subject);

AlertRules default_alert_rules(Profile profile = Profile::adult);

}  // namespace vitals
