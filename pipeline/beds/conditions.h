#pragma once

#include "pipeline/beds/alert.h"
#include "pipeline/beds/alert_rules.h"
#include "pipeline/beds/bed_view.h"

namespace vitals {

struct ConditionInput {
  const BedView& bed;
  const AlertRule& rule;
  bool is_active = false;                  // the alert already stands
  const VitalDefinition* vital = nullptr;  // for a limit
  const SensorState* sensor = nullptr;     // for an alert about one sensor
};

// What each row of the alert table looks for. None of them remembers anything.
namespace conditions {

Finding apnea(const ConditionInput& input);
Finding above_limit(const ConditionInput& input);
Finding below_limit(const ConditionInput& input);
Finding bed_exit(const ConditionInput& input);
Finding sensor_offline(const ConditionInput& input);
Finding no_signal(const ConditionInput& input);
Finding sensor_disagreement(const ConditionInput& input);

}  // namespace conditions
}  // namespace vitals
