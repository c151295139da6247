#pragma once

#include <span>
#include <string>
#include <string_view>

#include "pipeline/beds/alert.h"
#include "pipeline/beds/alert_rules.h"
#include "pipeline/beds/conditions.h"

namespace vitals {

// What ends an alert.
enum class Ending {
  with_condition,
  latching,          // the end of the condition and an acknowledgement, in either order
  when_acknowledged  // or with the condition, whichever is first
};

// What there is one alert for.
enum class AlertScope { bed, sensor, daemon };

struct AlertDefinition {
  std::string type;  // "bed_exit" is ALERT_TYPE_BED_EXIT in the API
  std::string title;
  AlertCategory category;
  AlertPriority priority;
  Ending ending = Ending::with_condition;
  AlertScope scope = AlertScope::bed;
  RuleDefinition rule{};
  Finding (*condition)(const ConditionInput&) = nullptr;  // the daemon judges its own
  // The condition has a clock of its own, and so applies the rule's delay itself.
  bool times_itself = false;
};

std::span<const AlertDefinition> alert_table();

// Null if there is no such type.
const AlertDefinition* find_alert(std::string_view type);
// For a type that is known to exist.
const AlertDefinition& definition_of(const AlertSubject& subject);

AlertRules default_alert_rules();

}  // namespace vitals
