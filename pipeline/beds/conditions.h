#pragma once

#include "pipeline/beds/alert_rules.h"
#include "pipeline/beds/bed_view.h"

namespace vitals {

struct ConditionInput {
  const BedState& state;
  const BedView& bed;
  const AlertRules& rules;
  const AlertRule& rule;                   // its own
  const AlertTrack* track = nullptr;       // null if nothing is remembered of it
  const VitalDefinition* vital = nullptr;  // for a limit
  const SensorState* sensor = nullptr;     // for an alert about one sensor
  std::string_view sensor_id{};

  bool is_active() const { return track != nullptr && track->is_active(); }
  // The greatest severity so far.
  std::optional<double> worst() const { return track != nullptr ? track->worst : std::nullopt; }
};

// What each row of the alert table looks for. None of them remembers anything.
namespace conditions {

// In breathing_conditions.cc.
Finding apnea(const ConditionInput& input);
Finding recurring_apnea(const ConditionInput& input);
Finding low_ventilation(const ConditionInput& input);
Finding obstructed_breathing(const ConditionInput& input);

// In vital_conditions.cc.
Finding above_limit(const ConditionInput& input);
Finding below_limit(const ConditionInput& input);
Finding pulse_lost(const ConditionInput& input);
Finding deterioration(const ConditionInput& input);

// In routine_conditions.cc.
Finding bed_exit(const ConditionInput& input);
Finding out_of_bed(const ConditionInput& input);
Finding turn_reminder(const ConditionInput& input);

// In watch_conditions.cc.
Finding sensor_offline(const ConditionInput& input);
Finding sensor_unstable(const ConditionInput& input);
Finding probe_off(const ConditionInput& input);
Finding probe_no_signal(const ConditionInput& input);
Finding sensor_moved(const ConditionInput& input);
Finding exit_unconfirmed(const ConditionInput& input);
Finding apnea_unwatched(const ConditionInput& input);
Finding no_signal(const ConditionInput& input);
Finding breathing_masked(const ConditionInput& input);
Finding occupancy_unknown(const ConditionInput& input);
Finding sensor_disagreement(const ConditionInput& input);

}  // namespace conditions
}  // namespace vitals
