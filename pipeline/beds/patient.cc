#include "pipeline/beds/patient.h"

#include "pipeline/beds/breathing.h"

namespace vitals::patient {
namespace {

// A probe that comes off this soon after a departure has gone with the patient.
constexpr std::chrono::seconds time_to_unclip{60};
// After this long out of bed, whoever comes may be somebody else.
constexpr std::chrono::hours longest_outing{1};
// From the first reading that shows it to the last.
constexpr std::chrono::seconds shortest_turn{shortest_turn_s - 1};

bool remembers_someone(const SensorState& sensor) {
  return sensor.is_chest_sensor() && sensor.known.memory.occupancy == Occupancy::occupied;
}

// It has had a pulse, and has not lost sight of the skin since.
bool is_on_someone(const SensorState& sensor) {
  const Status status = sensor.latest.vitals[heart_rate_vital].status;
  return !sensor.is_chest_sensor() && sensor.link != SensorLink::offline &&
         sensor.known.memory.occupancy == Occupancy::occupied && status != Status::probe_off &&
         status != Status::no_face && status != Status::too_dark;
}

// Without the good news that the sensor is in no position to give, whatever its graph is.
Reading believed(Reading reading, const SensorMemory& known) {
  const BedPhase phase = reading.presence.phase;
  const bool is_blind = reading.breathing.is_masked || phase == BedPhase::unseen;
  const Status why = phase == BedPhase::unseen ? Status::sensor_moved : Status::someone_else;
  for (Vital* rate : {&reading.heart_rate_bpm, &reading.respiration_rate_bpm}) {
    if (is_blind && rate->is_seen()) *rate = Vital::missing(why);
  }
  if (is_blind) reading.pulse.is_irregular.reset();
  // Whoever gets up from an apnea may be a visitor, so it takes a rate to end that.
  const bool only_got_up =
      phase == BedPhase::leaving && known.saw_apnea && !reading.respiration_rate_bpm.value;
  if ((is_blind || only_got_up) && reading.breathing.apnea == false)
    reading.breathing.apnea.reset();
  return reading;
}

void vacate(BedState& state) {
  state.occupancy = Occupancy::vacant;
  state.forgotten = false;
  state.turned_at.reset();
  forget_breathing(state);
}

// A pulse keeps the bed occupied after a departure, since the one who left may have been a visitor.
void finish_departure(BedState& state) {
  if (!state.exited_at || state.clock.real - *state.exited_at > time_to_unclip) return;
  if (!state.any_sensor(is_on_someone)) vacate(state);
}

void arrive(BedState& state, const SensorState& sensor) {
  if (state.is_vacant() && state.exited_at &&
      state.clock.real - *state.exited_at > longest_outing) {
    state.baselines = {};
  }
  // A probe on a long lead does not say that its wearer is back in bed.
  if (sensor.is_chest_sensor() || state.is_vacant()) state.exited_at.reset();
  state.occupancy = Occupancy::occupied;
  state.forgotten = false;
}

void follow_turns(BedState& state) {
  const Span now = state.clock.data;
  const bool moves = state.any_sensor([](const SensorState& sensor) {
    return sensor.is_online() && sensor.is_chest_sensor() &&
           sensor.latest.motion_level.value >= moving_level;
  });
  state.moving_since = moves ? std::optional(state.moving_since.value_or(now)) : std::nullopt;
  if (state.occupancy != Occupancy::occupied || state.exited_at) {
    state.turned_at.reset();
  } else if (!state.turned_at || now - state.moving_since.value_or(now) >= shortest_turn) {
    state.turned_at = now;
  }
}

}  // namespace

void set_sensors(BedState& state, const std::map<std::string, SensorKind>& sensors) {
  const bool was_told_only = state.witness_lost_at_pause_s.has_value();
  const bool had_holder = state.any_sensor(remembers_someone);
  std::erase_if(state.sensors, [&](const auto& old) {
    const SensorMemory& known = old.second.known;
    if (sensors.contains(old.first) && sensors.at(old.first) == known.kind) return false;
    if (state.in_apnea && known.saw_apnea) state.witness_lost_at_pause_s = state.pause_s;
    return true;
  });
  const auto is_witness = [](const SensorState& sensor) { return sensor.known.saw_apnea; };
  if (!was_told_only && state.any_sensor(is_witness)) state.witness_lost_at_pause_s.reset();
  const bool is_in_bed = state.occupancy == Occupancy::occupied && !state.exited_at;
  const bool holders_are_gone = !state.any_sensor(remembers_someone);
  for (const auto& [id, kind] : sensors) {
    const SensorState fresh{.known = {kind}, .heard_at = state.clock.real};
    SensorMemory& known = state.sensors.try_emplace(id, fresh).first->second.known;
    if (!is_in_bed || !sees_chest(kind)) continue;
    const bool is_new = known.memory.occupancy == Occupancy::unknown;
    if (holders_are_gone && (had_holder || is_new || state.in_apnea)) {
      known.memory = {.occupancy = Occupancy::occupied, .breath_pause_s = state.pause_s};
      known.saw_apnea = state.in_apnea;
    } else if (is_new) {
      // It is not told of a pause, so that it cannot pass for a witness of that.
      known.memory.occupancy = Occupancy::occupied;
    }
  }
  if (!state.has_chest_sensor()) {
    forget_breathing(state);
    state.exited_at.reset();
  }
}

void take_over(BedState& state, SensorState& sensor, const SensorMemory& earlier) {
  if (earlier.memory.occupancy != Occupancy::occupied) return;
  const bool saw_danger = earlier.saw_apnea || earlier.lost_pulse || earlier.breathing_owed_s > 0;
  if (saw_danger && earlier.kind == sensor.known.kind) {
    sensor.known = earlier;
    arrive(state, sensor);
    if (!earlier.saw_apnea) return;
    state.in_apnea = true;
    state.pause_s = earlier.memory.breath_pause_s;
    state.breathing_seen_at = state.clock.data;
  } else if (state.occupancy != Occupancy::occupied) {
    doubt(state);
  }
}

void doubt(BedState& state) {
  state.occupancy = Occupancy::unknown;
  state.forgotten = true;
  state.exited_at.reset();
  state.baselines = {};
  forget_breathing(state);
}

void observe(BedState& state, SensorState& sensor, const Reading& given) {
  const Reading reading = believed(given, sensor.known);
  // Only the moment of letting go counts: a departure seen long ago says nothing of who came since.
  const bool held_before = remembers_someone(sensor);
  if (sensor.known.saw_apnea && !state.witness_lost_at_pause_s &&
      reading.breathing.verdict() == false)
    state.trusts_other_sensors = true;
  sensor.known.update(reading);
  sensor.latest = Observation::of(reading);

  if (reading.presence.occupancy == Occupancy::occupied) {
    arrive(state, sensor);
  } else if (held_before && !state.any_sensor(remembers_someone)) {
    state.exited_at = state.clock.real;
    forget_breathing(state);
  } else if (reading.presence.occupancy == Occupancy::vacant &&
             state.occupancy == Occupancy::unknown && !state.forgotten) {
    vacate(state);
  }
  finish_departure(state);
  follow_breathing(state);
  follow_turns(state);
}

void miss_sensor(BedState& state) {
  finish_departure(state);
  follow_breathing(state);
}

void declare_gone(BedState& state) {
  vacate(state);
  state.exited_at.reset();
  state.baselines = {};
  for (auto& [id, sensor] : state.sensors) {
    const BedPhase phase =
        sensor.phase() == BedPhase::unknown ? BedPhase::unknown : BedPhase::empty;
    sensor.known = {sensor.known.kind, {.occupancy = Occupancy::vacant, .phase = phase}};
    if (sensor.is_online()) {
      sensor.latest = {.time = sensor.latest.time, .occupancy = Occupancy::vacant};
    }
  }
}

void forget_past(BedState& state) {
  state.baselines = {};
  state.turned_at.reset();
  if (state.is_vacant()) state.exited_at.reset();
  state.apneas.forget_all_but_run(state.clock.data);
}

}  // namespace vitals::patient
