#include "sensors/formats/schema/bed_state_schema.h"

#include <cmath>

#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/care_schema.h"
#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/rules_schema.h"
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

int checked_people(uint32_t count) {
  constexpr uint32_t most_people = 1000;
  if (count <= most_people) return static_cast<int>(count);
  throw Error(Error::Kind::bad_data, "it holds an impossible number of people");
}

// An earlier version stored none.
BedPhase stored_phase(v1::BedPhase phase) {
  return phase == v1::BED_PHASE_UNSPECIFIED ? BedPhase::unknown
                                            : from_message_enum<BedPhase>(phase);
}

v1::BedState::Observation observation_message(const Observation& seen) {
  v1::BedState::Observation message;
  message.set_sensor_time_ns(seen.time.count());
  for (const VitalDefinition& row : vital_table) {
    (*message.mutable_vitals())[std::string(row.name)] = to_message(seen.vitals[row], {});
  }
  *message.mutable_motion_level() = to_message(seen.motion_level, {});
  message.set_occupancy(to_message(seen.occupancy));
  *message.mutable_breathing() =
      breathing_message({seen.apnea, seen.pause_s}, seen.is_masked, seen.is_paradoxical);
  message.set_phase(to_message(seen.phase));
  message.set_others_in_view(seen.others_in_view);
  if (seen.depth_share) message.set_depth_share(*seen.depth_share);
  if (seen.is_pulse_irregular) message.set_irregular_pulse(*seen.is_pulse_irregular);
  return message;
}

Observation observation_of(const v1::BedState::Observation& message) {
  Observation seen{.time = checked_span(message.sensor_time_ns()),
                   .motion_level = from_message(message.motion_level()),
                   .occupancy = from_message_enum<Occupancy>(message.occupancy()),
                   .pause_s = checked_number(message.breathing().pause_s()),
                   .phase = stored_phase(message.phase()),
                   .others_in_view = checked_people(message.others_in_view()),
                   .is_masked = message.breathing().masked(),
                   .is_paradoxical = message.breathing().paradoxical()};
  if (message.breathing().has_apnea()) seen.apnea = message.breathing().apnea();
  if (message.has_depth_share()) seen.depth_share = checked_number(message.depth_share());
  if (message.has_irregular_pulse()) seen.is_pulse_irregular = message.irregular_pulse();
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
  message.set_depth_before_fading(memory.depth_before_fading);
  message.set_phase(to_message(memory.phase));
  message.set_others_in_view(memory.others_in_view);
  message.set_breathing_owed_s(sensor.known.breathing_owed_s);
  message.set_lost_pulse(sensor.known.lost_pulse);
  message.set_saw_apnea(sensor.known.saw_apnea);
  message.set_provenance(to_message(sensor.provenance));
  message.set_heard_ns(sensor.heard_at.count());
  if (sensor.is_online()) *message.mutable_latest() = observation_message(sensor.latest);
  if (sensor.link == SensorLink::offline) message.set_problem(sensor.problem);
  for (const Span time : sensor.dropouts) message.add_dropouts_ns(time.count());
  return message;
}

SensorState sensor_of(const v1::BedState::Sensor& message) {
  SensorState sensor{
      .known = {.kind = from_message_enum<SensorKind>(message.kind()),
                .memory = {.occupancy = from_message_enum<Occupancy>(message.occupancy()),
                           .usual_breath_depth = checked_number(message.usual_breath_depth()),
                           .breath_pause_s = checked_number(message.breath_pause_s()),
                           .depth_before_fading = checked_number(message.depth_before_fading()),
                           .phase = stored_phase(message.phase()),
                           .others_in_view = checked_people(message.others_in_view())},
                .saw_apnea = message.saw_apnea(),
                .lost_pulse = message.lost_pulse(),
                .breathing_owed_s = checked_number(message.breathing_owed_s())},
      .provenance = from_message_enum<Provenance>(message.provenance()),
      .problem = message.problem(),
      .heard_at = checked_span(message.heard_ns())};
  if (message.has_distance_m())
    sensor.known.memory.distance_m = checked_number(message.distance_m());
  for (const int64_t time_ns : message.dropouts_ns()) sensor.note_dropout(checked_span(time_ns));
  if (message.has_problem()) sensor.link = SensorLink::offline;
  if (message.has_latest()) {
    sensor.link = SensorLink::online;
    sensor.latest = observation_of(message.latest());
  }
  return sensor;
}

v1::BedState::HeldTime held_message(const HeldTime& held) {
  v1::BedState::HeldTime message;
  message.set_total_ns(held.total.count());
  if (held.last_known) message.set_last_known_ns(held.last_known->count());
  message.set_held_last_time(held.held_last_time);
  return message;
}

HeldTime held_of(const v1::BedState::HeldTime& message) {
  HeldTime held{.total = checked_span(message.total_ns()),
                .held_last_time = message.held_last_time()};
  if (message.has_last_known_ns()) held.last_known = checked_span(message.last_known_ns());
  return held;
}

v1::BedState::AlertTrack track_message(const AlertSubject& subject, const AlertTrack& track) {
  v1::BedState::AlertTrack message;
  message.set_type(alert_type_of(definition_of(subject)));
  message.set_sensor_id(subject.sensor_id);
  if (track.alert) *message.mutable_alert() = to_message(*track.alert, {});
  *message.mutable_held() = held_message(track.held);
  *message.mutable_held_critical() = held_message(track.held_critical);
  message.set_level(to_message_enum<v1::AlertPriority>(track.level));
  if (track.worst) message.set_worst(*track.worst);
  if (track.worst_when_silenced) message.set_worst_when_silenced(*track.worst_when_silenced);
  message.set_spent(track.is_spent);
  message.set_unwatched(track.is_unwatched);
  message.set_repeat(track.is_repeat);
  if (track.worse_since) message.set_worse_since_ns(track.worse_since->count());
  if (track.absent_since) message.set_absent_since_ns(track.absent_since->count());
  if (track.ended_at) message.set_ended_ns(track.ended_at->count());
  message.set_raised_ns(track.raised_at.count());
  message.set_acknowledged_ns(track.acknowledged_at.count());
  message.set_pause_end_ns(track.pause_end.count());
  return message;
}

AlertTrack track_of(const v1::BedState::AlertTrack& message, const AlertSubject& subject) {
  AlertTrack track{.held = held_of(message.held()),
                   .held_critical = held_of(message.held_critical()),
                   .is_spent = message.spent(),
                   .is_unwatched = message.unwatched(),
                   .is_repeat = message.repeat(),
                   .raised_at = checked_span(message.raised_ns()),
                   .acknowledged_at = checked_span(message.acknowledged_ns()),
                   .pause_end = checked_span(message.pause_end_ns())};
  if (message.level() != v1::ALERT_PRIORITY_UNSPECIFIED) {
    track.level = from_message_enum<AlertPriority>(message.level());
  }
  if (message.has_worst()) track.worst = checked_number(message.worst());
  if (message.has_worst_when_silenced()) {
    track.worst_when_silenced = checked_number(message.worst_when_silenced());
  }
  if (message.has_worse_since_ns()) track.worse_since = checked_span(message.worse_since_ns());
  if (message.has_absent_since_ns()) track.absent_since = checked_span(message.absent_since_ns());
  if (message.has_ended_ns()) track.ended_at = checked_span(message.ended_ns());
  if (message.has_alert()) {
    track.alert = from_message(message.alert());
    track.alert->subject = subject;
  }
  return track;
}

v1::BedState::Apnea apnea_message(const ApneaEpisode& episode) {
  v1::BedState::Apnea message;
  message.set_noticed_ns(episode.noticed_at.count());
  message.set_last_seen_ns(episode.last_seen_at.count());
  message.set_length_s(episode.length_s);
  if (episode.lowest_spo2_percent) message.set_lowest_spo2_percent(*episode.lowest_spo2_percent);
  return message;
}

ApneaEpisode apnea_of(const v1::BedState::Apnea& message) {
  ApneaEpisode episode{checked_span(message.noticed_ns()), checked_span(message.last_seen_ns()),
                       checked_number(message.length_s())};
  if (message.has_lowest_spo2_percent()) {
    episode.lowest_spo2_percent = checked_number(message.lowest_spo2_percent());
  }
  return episode;
}

v1::BedState::Baseline baseline_message(const VitalBaseline& baseline) {
  v1::BedState::Baseline message;
  for (const VitalBaseline::Period& period : baseline.periods) {
    v1::BedState::Baseline::Period& added = *message.add_periods();
    added.set_end_ns(period.end.count());
    added.set_mean(period.mean);
  }
  message.set_period_start_ns(baseline.period_start.count());
  message.set_sum(baseline.sum);
  message.set_count(baseline.count);
  return message;
}

VitalBaseline baseline_of(const v1::BedState::Baseline& message) {
  VitalBaseline baseline{.period_start = checked_span(message.period_start_ns()),
                         .sum = checked_number(message.sum()),
                         .count = message.count()};
  for (const v1::BedState::Baseline::Period& period : message.periods()) {
    baseline.periods.push_back({checked_span(period.end_ns()), checked_number(period.mean())});
  }
  baseline.update_earlier_median();
  return baseline;
}

v1::BedState::Care care_message(const Care& care, Span now) {
  v1::BedState::Care message;
  if (care.stay) *message.mutable_stay() = to_message(*care.stay);
  *message.mutable_limits() = to_message(care.limits);
  if (const std::optional<Standby>& standby = care.standby) {
    *message.mutable_standby() = to_message(*standby, now);
    message.set_standby_end_ns(standby->ends_at.count());
    message.set_seen_gone_by_ns(standby->seen_gone_by.count());
    message.set_away(standby->phase == StandbyPhase::away);
  }
  message.set_revision(care.revision);
  message.set_changed_by(care.changed_by);
  return message;
}

Care care_of(const v1::BedState::Care& message) {
  Care care{.limits = given_rules_in(message.limits()),
            .revision = message.revision(),
            .changed_by = message.changed_by()};
  if (message.has_stay()) care.stay = from_message(message.stay());
  if (!message.has_standby()) return care;
  const v1::Standby& standby = message.standby();
  const StandbyPhase until_back =
      message.away() ? StandbyPhase::away : StandbyPhase::awaiting_departure;
  care.standby = {standby.actor(),
                  standby.reason(),
                  from_message(standby.start_time()),
                  from_message(standby.end_time()),
                  standby.until_back() ? until_back : StandbyPhase::timed,
                  checked_span(message.standby_end_ns()),
                  checked_span(message.seen_gone_by_ns())};
  return care;
}

v1::BedState::OpenEpisode episode_message(const OpenEpisode& open) {
  v1::BedState::OpenEpisode message;
  message.set_kind(to_message_enum<v1::EpisodeKind>(open.episode.kind));
  *message.mutable_start_time() = to_message(open.episode.start);
  message.set_length_ns(open.length.count());
  message.set_began_ns(open.began_at.count());
  message.set_provenance(to_message(open.episode.provenance));
  message.set_stay_id(open.episode.stay_id);
  return message;
}

OpenEpisode episode_of(const v1::BedState::OpenEpisode& message) {
  return {{.kind = from_message_enum<EpisodeKind>(message.kind()),
           .start = from_message(message.start_time()),
           .provenance = from_message_enum<Provenance>(message.provenance()),
           .stay_id = message.stay_id()},
          checked_span(message.began_ns()),
          checked_span(message.length_ns())};
}

}  // namespace

v1::BedState to_message(const BedState& state) {
  v1::BedState message;
  v1::BedState::Clock& clock = *message.mutable_clock();
  clock.set_real_ns(state.clock.real.count());
  clock.set_data_ns(state.clock.data.count());
  clock.set_real_at_last_data_ns(state.clock.real_at_last_data.count());
  *clock.mutable_time() = to_message(state.clock.wall);
  clock.set_utc_offset_s(static_cast<int32_t>(state.clock.utc_offset.count()));
  message.set_occupancy(to_message(state.occupancy));
  message.set_forgotten(state.forgotten);
  if (state.exited_at) message.set_exited_ns(state.exited_at->count());
  message.set_in_apnea(state.in_apnea);
  message.set_pause_s(state.pause_s);
  message.set_breathing_seen_ns(state.breathing_seen_at.count());
  if (state.witness_lost_at_pause_s) {
    message.set_witness_lost_at_pause_s(*state.witness_lost_at_pause_s);
  }
  message.set_trusts_other_sensors(state.trusts_other_sensors);
  message.set_apnea_events(state.apneas.total);
  message.set_apnea_run_count(state.apneas.run_count);
  message.set_updated_ns(state.updated_at.count());
  message.set_update_pending(state.has_news);
  for (const ApneaEpisode& episode : state.apneas.recent) {
    *message.add_recent_apneas() = apnea_message(episode);
  }
  for (const VitalDefinition& row : vital_table) {
    (*message.mutable_baselines())[std::string(row.name)] = baseline_message(state.baselines[row]);
  }
  for (const auto& [id, sensor] : state.sensors) {
    (*message.mutable_sensors())[id] = sensor_message(sensor);
  }
  for (const auto& [subject, track] : state.alerts) {
    *message.add_alerts() = track_message(subject, track);
  }
  *message.mutable_care() = care_message(state.care, state.clock.real);
  for (const auto& [kind, open] : state.episodes) *message.add_episodes() = episode_message(open);
  if (state.turned_at) message.set_turned_ns(state.turned_at->count());
  if (state.moving_since) message.set_moving_since_ns(state.moving_since->count());
  message.set_listed(state.is_listed);
  message.set_last_provenance(to_message(state.last_provenance));
  return message;
}

BedState from_message(const v1::BedState& message) {
  const v1::BedState::Clock& clock = message.clock();
  BedState state{
      .clock = {checked_span(clock.real_ns()), checked_span(clock.data_ns()),
                checked_span(clock.real_at_last_data_ns()), from_message(clock.time()),
                std::chrono::seconds(clock.utc_offset_s())},
      .occupancy = from_message_enum<Occupancy>(message.occupancy()),
      .forgotten = message.forgotten(),
      .in_apnea = message.in_apnea(),
      .pause_s = checked_number(message.pause_s()),
      .breathing_seen_at = checked_span(message.breathing_seen_ns()),
      .trusts_other_sensors = message.trusts_other_sensors(),
      .apneas = {.total = message.apnea_events(), .run_count = message.apnea_run_count()},
      .updated_at = checked_span(message.updated_ns()),
      .has_news = message.update_pending(),
      .care = care_of(message.care()),
      .is_listed = message.listed()};
  if (message.last_provenance() != v1::PROVENANCE_UNSPECIFIED) {
    state.last_provenance = from_message_enum<Provenance>(message.last_provenance());
  }
  if (message.has_turned_ns()) state.turned_at = checked_span(message.turned_ns());
  if (message.has_moving_since_ns()) state.moving_since = checked_span(message.moving_since_ns());
  for (const v1::BedState::OpenEpisode& episode : message.episodes()) {
    if (!v1::EpisodeKind_IsValid(episode.kind())) continue;
    const OpenEpisode open = episode_of(episode);
    state.episodes[open.episode.kind] = open;
  }
  if (message.has_witness_lost_at_pause_s()) {
    state.witness_lost_at_pause_s = checked_number(message.witness_lost_at_pause_s());
  }
  if (message.has_exited_ns()) state.exited_at = checked_span(message.exited_ns());
  for (const v1::BedState::Apnea& episode : message.recent_apneas()) {
    state.apneas.recent.push_back(apnea_of(episode));
  }
  for (const auto& [name, baseline] : message.baselines()) {
    if (const VitalDefinition* row = find_vital(name))
      state.baselines[*row] = baseline_of(baseline);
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
