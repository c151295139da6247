#include <algorithm>
#include <array>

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

bool is_chest_sensor(const SensorState& sensor) { return sees_chest(sensor.known.kind); }

// Whether each sensor that `counts` already has an alert that says why it is silent.
template <class Test>
bool sensors_have_alerts(const BedState& state, Test counts) {
  return std::ranges::all_of(state.sensors, [&](const auto& entry) {
    const auto has_alert = [&](const char* type) {
      return is_active(state.alerts, {type, entry.first});
    };
    return !counts(entry.second) ||
           std::ranges::any_of(
               std::array{"sensor_offline", "sensor_unstable", "probe_off", "probe_no_signal"},
               has_alert);
  });
}

bool all_sensors_have_alerts(const BedState& state) {
  return sensors_have_alerts(state, [](const SensorState&) { return true; });
}

}  // namespace

Finding bed_exit(const ConditionInput& input) {
  if (input.state.exited_at) return Finding::holds("someone was seen to leave");
  return input.state.is_vacant() ? Finding::unknown() : Finding::absent();
}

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
    return !vital.value && vital.status != Status::not_measured;
  };
  if (!is_missing(pulse) && !is_missing(saturation)) return Finding::absent();
  Finding finding = Finding::holds(fmt::format("it gives no {}; check the person and the probe",
                                               is_missing(pulse) ? "pulse" : "saturation"));
  if (pulse.value || saturation.value)
    finding.delay_s = one_value_missing_factor * input.rule.delay_s;
  return finding;
}

// A rate, even of breathing, does not show that a pause would be noticed.
Finding apnea_unwatched(const ConditionInput& input) {
  const BedState& state = input.state;
  if (state.occupancy != Occupancy::occupied || state.exited_at || input.bed.breathing.apnea ||
      !input.rules.at("apnea").enabled || is_active(state.alerts, {"apnea"}) ||
      sensors_have_alerts(state, is_chest_sensor)) {
    return Finding::absent();
  }
  const bool moves = state.any_sensor([](const SensorState& sensor) {
    return sensor.is_online() && is_chest_sensor(sensor) && sensor.latest.shows_movement();
  });
  if (moves) return Finding::unknown();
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
  const auto has_alert = [&](const char* type) { return is_active(state.alerts, {type}); };
  if (state.occupancy != Occupancy::occupied || input.bed.vitals[heart_rate_vital].value ||
      input.bed.vitals[respiration_rate_vital].value || has_alert("apnea") ||
      has_alert("low_ventilation") || has_alert("pulse_lost") || all_sensors_have_alerts(state)) {
    return Finding::absent();
  }
  return Finding::holds(
      "occupied, but neither rate can be measured; check the person and the sensor's aim");
}

// Only a sensor of the chest can see that a bed is empty, so without one an operator's word stands.
Finding occupancy_unknown(const ConditionInput& input) {
  const BedState& state = input.state;
  if (state.occupancy == Occupancy::occupied || input.bed.occupancy == Occupancy::vacant ||
      state.forgotten || all_sensors_have_alerts(state) ||
      (state.is_vacant() && sensors_have_alerts(state, is_chest_sensor))) {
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
