#include <algorithm>
#include <functional>
#include <initializer_list>

#include <fmt/core.h>

#include "pipeline/beds/conditions.h"

namespace vitals::conditions {
namespace {

constexpr std::chrono::minutes dropouts_within{5};
constexpr std::chrono::minutes steady_again_after{2};
constexpr double unstable_offline_delay_s = 60;
// One value is often missing for a while when the other is not, as in an irregular rhythm.
constexpr double one_value_missing_factor = 3;
// Somebody who breathes is found sooner than this.
constexpr double forgotten_delay_s = 30;
// Most care at the bedside is over by then.
constexpr double masking_is_low_for_s = 160;

constexpr std::string_view still_leaving =
    "the patient got up, and has neither left nor lain down again; check that they have not fallen";

bool has_any_alert(const BedState& state, std::initializer_list<const char*> types,
                   const std::string& sensor_id = {}) {
  return std::ranges::any_of(
      types, [&](const char* type) { return is_active(state.alerts, {type, sensor_id}); });
}

// Whether each sensor that `counts` already has an alert that says why it is silent.
template <class Test>
bool sensors_have_alerts(const BedState& state, Test counts) {
  return std::ranges::all_of(state.sensors, [&](const auto& entry) {
    return !std::invoke(counts, entry.second) ||
           has_any_alert(state,
                         {"sensor_offline", "sensor_unstable", "sensor_moved", "probe_off",
                          "probe_no_signal"},
                         entry.first);
  });
}

bool all_sensors_have_alerts(const BedState& state) {
  return sensors_have_alerts(state, [](const SensorState&) { return true; });
}

// A movement restarts the count of a pause, but is no breath.
bool judges_breathing(const SensorState& sensor) {
  const Observation& seen = sensor.latest;
  if (!sensor.is_online() || !sensor.is_chest_sensor() || !seen.apnea) return false;
  return *seen.apnea || sensor.measures_breaths() || !seen.shows_movement();
}

// At the bedside, a movement hides the patient as well as another's breathing does.
bool is_hidden_by_others(const SensorState& sensor) {
  return sensor.is_online() && !judges_breathing(sensor) &&
         (sensor.latest.is_masked || sensor.phase() == BedPhase::attended);
}

}  // namespace

Finding sensor_offline(const ConditionInput& input) {
  if (input.sensor->link == SensorLink::starting) return Finding::unknown();
  if (input.sensor->is_online()) return Finding::absent();
  Finding finding = Finding::holds(input.sensor->problem);
  // Or each dropout would be a new alert, which no acknowledgement could quieten.
  if (is_active(input.state.alerts, {"sensor_unstable", std::string(input.sensor_id)})) {
    finding.delay_s = std::max(input.rule.delay_s, unstable_offline_delay_s);
  }
  return finding;
}

Finding sensor_unstable(const ConditionInput& input) {
  const std::vector<Span>& dropouts = input.sensor->dropouts;
  if (dropouts.size() < SensorState::dropouts_kept ||
      dropouts.back() - dropouts.front() > dropouts_within ||
      input.state.clock.real - dropouts.back() >= steady_again_after) {
    return Finding::absent();
  }
  return Finding::holds(
      fmt::format("it has dropped out {} times in {:.0f} s; check its cable and its power",
                  dropouts.size(), to_seconds(dropouts.back() - dropouts.front())));
}

Finding probe_off(const ConditionInput& input) {
  if (input.state.is_vacant()) return Finding::inapplicable();
  const Status status = input.sensor->latest.vitals[heart_rate_vital].status;
  if (!input.sensor->is_online()) return Finding::unknown();
  if (status == Status::warming_up) return {Finding::Verdict::between};
  if (status != Status::probe_off) return Finding::absent("it is back on");
  return Finding::holds("put it back on, or declare the bed empty if nobody is there");
}

// Another sensor's rate would otherwise hide that nobody watches the saturation.
Finding probe_no_signal(const ConditionInput& input) {
  const SensorState& sensor = *input.sensor;
  const AlertTracks& alerts = input.state.alerts;
  if (sensor.known.kind != SensorKind::ppg || input.state.occupancy != Occupancy::occupied ||
      is_active(alerts, {"probe_off", std::string(input.sensor_id)}) ||
      is_active(alerts, {"pulse_lost"})) {
    return Finding::absent();
  }
  if (!sensor.is_online()) return {Finding::Verdict::between};
  const Vital& pulse = sensor.latest.vitals[heart_rate_vital];
  const Vital& saturation = sensor.latest.vitals[spo2_vital];
  const auto is_missing = [](const Vital& vital) {
    return !vital.is_seen() && vital.status != Status::not_measured;
  };
  if (!is_missing(pulse) && !is_missing(saturation)) return Finding::absent();
  Finding finding = Finding::holds(fmt::format("it gives no {}; check the person and the probe",
                                               is_missing(pulse) ? "pulse" : "saturation"));
  if (pulse.is_seen() || saturation.value)
    finding.delay_s = one_value_missing_factor * input.rule.delay_s;
  return finding;
}

Finding sensor_moved(const ConditionInput& input) {
  if (input.sensor->phase() != BedPhase::unseen) return Finding::absent();
  if (!input.sensor->is_online()) return Finding::unknown();
  return Finding::holds(
      "check the patient, then uncover the sensor and aim it at the bed; if nobody is there, "
      "declare the bed empty");
}

Finding exit_unconfirmed(const ConditionInput& input) {
  if (input.state.any_sensor(&SensorState::measures_breaths)) return Finding::absent();
  if (input.bed.phase == BedPhase::maybe_gone) {
    return Finding::holds(
        "someone left, and no breathing is seen; check the patient now, and if nobody is there, "
        "declare the bed empty");
  }
  const bool was_unsure = input.state.any_sensor(
      [](const SensorState& sensor) { return sensor.phase() == BedPhase::maybe_gone; });
  return was_unsure ? Finding::unknown() : Finding::absent();
}

// A rate, even of breathing, does not show that a pause would be noticed.
Finding apnea_unwatched(const ConditionInput& input) {
  const BedState& state = input.state;
  if (state.occupancy != Occupancy::occupied || state.exited_at || input.bed.breathing.apnea ||
      !input.rules.at("apnea").enabled || has_any_alert(state, {"apnea", "exit_unconfirmed"}) ||
      sensors_have_alerts(state, &SensorState::is_chest_sensor)) {
    return Finding::absent();
  }
  const bool moves = state.any_sensor([](const SensorState& sensor) {
    return sensor.is_online() && sensor.is_chest_sensor() && sensor.latest.shows_movement();
  });
  const bool is_left_to_masking =
      input.rules.at("breathing_masked").enabled && state.any_sensor(is_hidden_by_others);
  if (moves || is_left_to_masking) return Finding::unknown();
  if (input.bed.phase == BedPhase::leaving) return Finding::holds(std::string(still_leaving));
  return Finding::holds(
      "no sensor can tell whether breathing stops; check the person, and the sensor's aim and "
      "graph");
}

Finding no_signal(const ConditionInput& input) {
  const BedState& state = input.state;
  if (state.forgotten) {
    Finding finding = Finding::holds(
        "somebody may be there, but nobody is seen; if nobody is there, declare the bed empty");
    finding.delay_s = std::min(input.rule.delay_s, forgotten_delay_s);
    return finding;
  }
  if (state.occupancy != Occupancy::occupied || input.bed.vitals[heart_rate_vital].is_seen() ||
      input.bed.vitals[respiration_rate_vital].is_seen() ||
      has_any_alert(state, {"apnea", "low_ventilation", "obstructed_breathing", "pulse_lost",
                            "exit_unconfirmed"}) ||
      all_sensors_have_alerts(state)) {
    return Finding::absent();
  }
  if (is_active(state.alerts, {"breathing_masked"}) && state.any_sensor(is_hidden_by_others)) {
    return Finding::unknown();
  }
  if (input.bed.phase == BedPhase::leaving) {
    return is_active(state.alerts, {"apnea_unwatched"})
               ? Finding::unknown()
               : Finding::holds(std::string(still_leaving));
  }
  return Finding::holds(
      "occupied, but neither rate can be measured; check the person and the sensor's aim");
}

// An oximeter does not prevent it, since its pulse goes on through an apnea.
Finding breathing_masked(const ConditionInput& input) {
  const BedState& state = input.state;
  if (state.occupancy != Occupancy::occupied || state.exited_at) return Finding::inapplicable();
  if (state.any_sensor(judges_breathing) || all_sensors_have_alerts(state) ||
      has_any_alert(state, {"apnea", "exit_unconfirmed", "apnea_unwatched", "no_signal"})) {
    return Finding::absent();
  }
  if (!state.any_sensor(is_hidden_by_others)) return {Finding::Verdict::between};
  Finding finding = Finding::holds(
      "someone or something else moves at the bed; check that the patient breathes, and keep "
      "visitors and curtains out of the sensor's view");
  finding.is_critical = true;
  finding.critical_priority = AlertPriority::medium;
  finding.critical_delay_s = input.rule.delay_s + masking_is_low_for_s;
  return finding;
}

// Only a sensor of the chest can see that a bed is empty, so without one an operator's word stands.
Finding occupancy_unknown(const ConditionInput& input) {
  const BedState& state = input.state;
  const bool has_moved_sensor = std::ranges::any_of(state.sensors, [&](const auto& entry) {
    return is_active(state.alerts, {"sensor_moved", entry.first});
  });
  if (state.occupancy == Occupancy::occupied || input.bed.occupancy == Occupancy::vacant ||
      state.forgotten || has_moved_sensor || all_sensors_have_alerts(state) ||
      (state.is_vacant() && sensors_have_alerts(state, &SensorState::is_chest_sensor))) {
    return Finding::absent();
  }
  return Finding::holds(
      "no sensor can tell whether anybody is there; look, and declare the bed empty if it is");
}

Finding sensor_disagreement(const ConditionInput& input) {
  const std::string& how = input.bed.disagreement;
  return how.empty() ? Finding::absent() : Finding::holds(how);
}

}  // namespace vitals::conditions
