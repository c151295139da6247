#include "sensors/formats/schema/bed_state_schema.h"

#include <cmath>

#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/time_schema.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals {
namespace {

// 73 years, of which a few can be added up.
Span checked_span(int64_t nanoseconds) {
  constexpr int64_t longest_ns = int64_t{1} << 61;
  if (nanoseconds >= -longest_ns && nanoseconds <= longest_ns) return Span(nanoseconds);
  throw Error(Error::Kind::bad_data, "it holds an impossible time");
}

double checked_number(double value) {
  if (std::isfinite(value)) return value;
  throw Error(Error::Kind::bad_data, "it holds an impossible number");
}

v1::BedState::Observation observation_message(const Observation& seen) {
  v1::BedState::Observation message;
  message.set_sensor_time_ns(seen.time.count());
  for (const VitalDefinition& row : vital_table) {
    (*message.mutable_vitals())[std::string(row.name)] = to_message(seen.vitals[row], {});
  }
  *message.mutable_motion_level() = to_message(seen.motion_level, {});
  message.set_occupancy(to_message(seen.occupancy));
  *message.mutable_breathing() = to_message(ApneaVote{seen.apnea, seen.pause_s});
  return message;
}

Observation observation_of(const v1::BedState::Observation& message) {
  Observation seen{.time = checked_span(message.sensor_time_ns()),
                   .motion_level = from_message(message.motion_level()),
                   .occupancy = from_message_enum<Occupancy>(message.occupancy()),
                   .pause_s = checked_number(message.breathing().pause_s())};
  if (message.breathing().has_apnea()) seen.apnea = message.breathing().apnea();
  for (const auto& [name, vital] : message.vitals()) {
    if (const VitalDefinition* row = find_vital(name)) seen.vitals[*row] = from_message(vital);
  }
  return seen;
}

v1::BedState::Sensor sensor_message(const SensorState& sensor) {
  const Memory& memory = sensor.known.memory;
  v1::BedState::Sensor message;
  message.set_kind(to_message_enum<v1::SensorKind>(sensor.known.kind));
  message.set_occupancy(to_message(memory.occupancy));
  if (memory.distance_m) message.set_distance_m(*memory.distance_m);
  message.set_usual_breath_depth(memory.usual_breath_depth);
  message.set_breath_pause_s(memory.breath_pause_s);
  message.set_saw_apnea(sensor.known.saw_apnea);
  message.set_provenance(to_message(sensor.provenance));
  message.set_heard_ns(sensor.heard_at.count());
  if (sensor.is_online()) *message.mutable_latest() = observation_message(sensor.latest);
  if (sensor.link == SensorLink::offline) message.set_problem(sensor.problem);
  return message;
}

SensorState sensor_of(const v1::BedState::Sensor& message) {
  SensorState sensor{
      .known = {.kind = from_message_enum<SensorKind>(message.kind()),
                .memory = {.occupancy = from_message_enum<Occupancy>(message.occupancy()),
                           .usual_breath_depth = checked_number(message.usual_breath_depth()),
                           .breath_pause_s = checked_number(message.breath_pause_s())},
                .saw_apnea = message.saw_apnea()},
      .provenance = from_message_enum<Provenance>(message.provenance()),
      .problem = message.problem(),
      .heard_at = checked_span(message.heard_ns())};
  if (message.has_distance_m())
    sensor.known.memory.distance_m = checked_number(message.distance_m());
  if (message.has_problem()) sensor.link = SensorLink::offline;
  if (message.has_latest()) {
    sensor.link = SensorLink::online;
    sensor.latest = observation_of(message.latest());
  }
  return sensor;
}

v1::BedState::AlertTrack track_message(const AlertSubject& subject, const AlertTrack& track) {
  v1::BedState::AlertTrack message;
  message.set_type(alert_type_of(definition_of(subject)));
  message.set_sensor_id(subject.sensor_id);
  if (track.alert) *message.mutable_alert() = to_message(*track.alert, {});
  message.set_held_ns(track.held.count());
  if (track.last_held) message.set_last_held_ns(track.last_held->count());
  message.set_held_last_time(track.held_last_time);
  message.set_spent(track.is_spent);
  message.set_pause_end_ns(track.pause_end.count());
  return message;
}

AlertTrack track_of(const v1::BedState::AlertTrack& message, const AlertSubject& subject) {
  AlertTrack track{.held = checked_span(message.held_ns()),
                   .held_last_time = message.held_last_time(),
                   .is_spent = message.spent(),
                   .pause_end = checked_span(message.pause_end_ns())};
  if (message.has_last_held_ns()) track.last_held = checked_span(message.last_held_ns());
  if (message.has_alert()) {
    track.alert = from_message(message.alert());
    track.alert->subject = subject;
  }
  return track;
}

}  // namespace

v1::BedState to_message(const BedState& state) {
  v1::BedState message;
  v1::BedState::Clock& clock = *message.mutable_clock();
  clock.set_real_ns(state.clock.real.count());
  clock.set_data_ns(state.clock.data.count());
  clock.set_real_at_last_data_ns(state.clock.real_at_last_data.count());
  *clock.mutable_time() = to_message(state.clock.wall);
  message.set_occupancy(to_message(state.occupancy));
  message.set_forgotten(state.forgotten);
  message.set_exited(state.exited);
  message.set_in_apnea(state.in_apnea);
  message.set_pause_s(state.pause_s);
  message.set_apnea_events(state.apnea_events);
  message.set_updated_ns(state.updated_at.count());
  message.set_update_pending(state.has_news);
  for (const Span began : state.recent_apneas) message.add_recent_apneas_ns(began.count());
  for (const auto& [id, sensor] : state.sensors) {
    (*message.mutable_sensors())[id] = sensor_message(sensor);
  }
  for (const auto& [subject, track] : state.alerts) {
    *message.add_alerts() = track_message(subject, track);
  }
  return message;
}

BedState from_message(const v1::BedState& message) {
  const v1::BedState::Clock& clock = message.clock();
  BedState state{.clock = {checked_span(clock.real_ns()), checked_span(clock.data_ns()),
                           checked_span(clock.real_at_last_data_ns()), from_message(clock.time())},
                 .occupancy = from_message_enum<Occupancy>(message.occupancy()),
                 .forgotten = message.forgotten(),
                 .exited = message.exited(),
                 .in_apnea = message.in_apnea(),
                 .pause_s = checked_number(message.pause_s()),
                 .apnea_events = message.apnea_events(),
                 .updated_at = checked_span(message.updated_ns()),
                 .has_news = message.update_pending()};
  for (const int64_t began_ns : message.recent_apneas_ns()) {
    state.recent_apneas.push_back(checked_span(began_ns));
  }
  for (const auto& [id, sensor] : message.sensors()) state.sensors[id] = sensor_of(sensor);
  for (const v1::BedState::AlertTrack& track : message.alerts()) {
    const AlertDefinition* row = find_alert(track.type());
    if (row == nullptr) continue;
    const AlertSubject subject{row->type, track.sensor_id()};
    state.alerts[subject] = track_of(track, subject);
  }
  return state;
}

v1::BedSnapshot to_message(const BedSnapshot& snapshot) {
  v1::BedSnapshot message;
  *message.mutable_state() = to_message(snapshot.state);
  *message.mutable_alerts() = to_message(snapshot.rules);
  return message;
}

BedSnapshot from_message(const v1::BedSnapshot& message) {
  return {from_message(message.state()), to_rules(message.alerts())};
}

}  // namespace vitals
