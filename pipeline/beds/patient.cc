#include "pipeline/beds/patient.h"

#include <algorithm>

namespace vitals::patient {
namespace {

bool remembers_someone(const SensorState& sensor) {
  return sees_chest(sensor.known.kind) && sensor.known.memory.occupancy == Occupancy::occupied;
}

template <class Test>
bool any_sensor(const BedState& state, Test test) {
  return std::ranges::any_of(state.sensors, [&](const auto& entry) { return test(entry.second); });
}

bool is_held(const BedState& state) {
  return any_sensor(state, [](const SensorState& sensor) {
    return remembers_someone(sensor) ||
           (sensor.is_online() && sensor.latest.occupancy == Occupancy::occupied);
  });
}

void vacate(BedState& state) {
  state.occupancy = Occupancy::vacant;
  state.forgotten = false;
  state.in_apnea = false;
  state.pause_s = 0;
}

bool is_in_last_hour(const BedState& state, Span time) {
  return state.clock.data - time < std::chrono::hours(1);
}

}  // namespace

void set_sensors(BedState& state, const std::map<std::string, SensorKind>& sensors) {
  std::erase_if(state.sensors, [&](const auto& old) {
    return !sensors.contains(old.first) || sensors.at(old.first) != old.second.known.kind;
  });
  const bool occupied = state.occupancy == Occupancy::occupied;
  const bool holders_are_gone = !is_held(state);
  for (const auto& [id, kind] : sensors) {
    const SensorState fresh{.known = {kind}, .heard_at = state.clock.real};
    SensorMemory& known = state.sensors.try_emplace(id, fresh).first->second.known;
    if (occupied && (holders_are_gone || known.memory.occupancy == Occupancy::unknown)) {
      known.memory = {.occupancy = Occupancy::occupied, .breath_pause_s = state.pause_s};
      known.saw_apnea = state.in_apnea;
    }
  }
}

void observe(BedState& state, SensorState& sensor, const Reading& reading) {
  // Only the moment of letting go counts: a departure seen long ago says nothing of who came since.
  const bool held_before = remembers_someone(sensor);
  sensor.known.update(reading);
  sensor.latest = Observation::of(reading);

  if (reading.presence.occupancy == Occupancy::occupied) {
    state.occupancy = Occupancy::occupied;
    state.forgotten = false;
    state.exited = false;
  } else if (held_before && !is_held(state)) {
    vacate(state);
    state.exited = true;
  } else if (reading.presence.occupancy == Occupancy::vacant &&
             state.occupancy == Occupancy::unknown && !state.forgotten) {
    vacate(state);
  }
  follow_apnea(state);
}

void follow_apnea(BedState& state) {
  std::erase_if(state.recent_apneas, [&](Span began) { return !is_in_last_hour(state, began); });
  const ApneaVote vote = breathing(state);
  if (!vote.apnea) return;
  if (*vote.apnea && !state.in_apnea) {
    ++state.apnea_events;
    state.recent_apneas.push_back(state.clock.data);
  }
  state.in_apnea = *vote.apnea;
  state.pause_s = vote.pause_s;
}

void declare_gone(BedState& state) {
  vacate(state);
  state.exited = false;
  for (auto& [id, sensor] : state.sensors) {
    sensor.known = {sensor.known.kind, {Occupancy::vacant}};
    if (sensor.is_online())
      sensor.latest = {.time = sensor.latest.time, .occupancy = Occupancy::vacant};
  }
}

// An apnea does not end because the sensor that saw it fell silent. While that one cannot speak,
// another must measure a breathing rate.
ApneaVote breathing(const BedState& state) {
  ApneaVote vote = vote_on_apnea(state.sensors);
  if (!state.in_apnea || vote.apnea != false) return vote;
  const bool unanswered = any_sensor(state, [](const SensorState& sensor) {
    return sees_chest(sensor.known.kind) && sensor.known.saw_apnea;
  });
  const bool rate_measured = any_sensor(state, [](const SensorState& sensor) {
    return sensor.is_online() && sees_chest(sensor.known.kind) &&
           sensor.latest.vitals[respiration_rate_vital].value;
  });
  return unanswered && !rate_measured ? ApneaVote{} : vote;
}

size_t apneas_in_last_hour(const BedState& state) {
  return std::ranges::count_if(state.recent_apneas,
                               [&](Span began) { return is_in_last_hour(state, began); });
}

}  // namespace vitals::patient
