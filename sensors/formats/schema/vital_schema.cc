#include "sensors/formats/schema/vital_schema.h"

#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/time_schema.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals {
namespace {

static_assert(to_message_enum<int>(Status::apnea) == v1::VITAL_STATUS_APNEA &&
              to_message_enum<int>(Status::above_range) == v1::VitalStatus_MAX &&
              to_message_enum<int>(BedPhase::attended) == v1::BED_PHASE_ATTENDED &&
              to_message_enum<int>(BedPhase::unseen) == v1::BedPhase_MAX &&
              to_message_enum<int>(Occupancy::vacant) == v1::OCCUPANCY_VACANT &&
              to_message_enum<int>(Occupancy::occupied) == v1::Occupancy_MAX &&
              to_message_enum<int>(Provenance::replay) == v1::PROVENANCE_REPLAY &&
              to_message_enum<int>(Provenance::simulation) == v1::Provenance_MAX);

template <class Message>
const google::protobuf::FieldDescriptor* field_of_vital(const VitalDefinition& vital) {
  static const auto fields = [] {
    ByVital<const google::protobuf::FieldDescriptor*> found;
    for (const VitalDefinition& row : vital_table) {
      found[row] = Message::descriptor()->FindFieldByName(row.field());
      if (found[row] != nullptr) continue;
      throw Error(Error::Kind::not_found,
                  Message::descriptor()->name() + " needs the field " + row.field());
    }
    return found;
  }();
  return fields[vital];
}

v1::Pulse pulse_message(const PulseDetail& pulse, const std::string& sensor_id) {
  v1::Pulse message;
  *message.mutable_spo2_percent() = to_message(pulse.spo2_percent, sensor_id);
  *message.mutable_rmssd_ms() = to_message(pulse.rmssd_ms, sensor_id);
  *message.mutable_sdnn_ms() = to_message(pulse.sdnn_ms, sensor_id);
  *message.mutable_signal_quality() = to_message(pulse.signal_quality, sensor_id);
  for (const FrameTime beat : pulse.beats) *message.add_beat_times() = to_message(beat);
  if (pulse.is_irregular) message.set_irregular(*pulse.is_irregular);
  return message;
}

template <class Message>
void set_people(BedPhase phase, int others_in_view, Message& message) {
  message.set_phase(to_message(phase));
  if (const auto others = others_counted(phase, others_in_view))
    message.set_others_in_view(*others);
}

}  // namespace

v1::Provenance to_message(Provenance provenance) {
  return to_message_enum<v1::Provenance>(provenance);
}

v1::Occupancy to_message(Occupancy occupancy) { return to_message_enum<v1::Occupancy>(occupancy); }

v1::BedPhase to_message(BedPhase phase) { return to_message_enum<v1::BedPhase>(phase); }

v1::Vital to_message(const Vital& vital, const std::string& sensor_id) {
  v1::Vital message;
  message.set_status(to_message_enum<v1::VitalStatus>(vital.status));
  if (!vital.value) return message;
  message.set_value(*vital.value);
  message.set_confidence(vital.confidence);
  message.set_sensor_id(sensor_id);
  return message;
}

Vital from_message(const v1::Vital& message) {
  if (message.has_value()) return Vital::measured(message.value(), message.confidence());
  return Vital::missing(from_message_enum<Status>(message.status()));
}

v1::Breathing breathing_message(const ApneaVote& vote, bool is_masked, bool is_paradoxical) {
  v1::Breathing message;
  message.set_masked(is_masked);
  message.set_paradoxical(is_paradoxical);
  if (!vote.apnea) return message;
  message.set_apnea(*vote.apnea);
  message.set_pause_s(vote.pause_s);
  message.set_sensor_id(vote.sensor_id);
  return message;
}

v1::BedVitals to_message(const BedView& view) {
  v1::BedVitals message;
  message.set_provenance(to_message(view.provenance));
  message.set_occupancy(to_message(view.occupancy));
  message.set_last_known_occupancy(to_message(view.last_known_occupancy));
  set_people(view.phase, view.others_in_view, message);
  for (const VitalDefinition& row : vital_table) {
    mutable_vital_in(message, row) = to_message(view.vitals[row], view.vitals[row].sensor_id);
  }
  *message.mutable_motion_level() = to_message(view.motion_level, view.motion_level.sensor_id);
  *message.mutable_breathing() =
      breathing_message(view.breathing, view.is_masked, view.is_paradoxical);
  if (view.is_pulse_irregular) message.set_irregular_pulse(*view.is_pulse_irregular);
  message.set_apnea_events_total(view.apnea_events_total);
  message.set_apnea_events_per_hour(view.apnea_events_per_hour);
  return message;
}

v1::SensorVitals to_message(const Reading& reading, const std::string& sensor_id) {
  v1::SensorVitals message;
  v1::Presence& presence = *message.mutable_presence();
  presence.set_occupancy(to_message(reading.presence.occupancy));
  presence.set_departure_seen(reading.presence.departure_seen);
  set_people(reading.presence.phase, reading.presence.others_in_view, presence);
  if (reading != Reading::offline(reading.time)) {
    *message.mutable_sensor_time() = to_message(reading.time);
    presence.set_score_db(reading.presence.score_db);
    presence.set_threshold_db(reading.presence.threshold_db);
    if (reading.pulse != PulseDetail{})
      *message.mutable_pulse() = pulse_message(reading.pulse, sensor_id);
  }
  for (const VitalDefinition& row : vital_table) {
    // SpO2 has none: it is in `pulse`.
    const auto* field = v1::SensorVitals::descriptor()->FindFieldByName(row.field());
    if (field == nullptr) continue;
    static_cast<v1::Vital&>(*v1::SensorVitals::GetReflection()->MutableMessage(&message, field)) =
        to_message(row.of(reading), sensor_id);
  }
  *message.mutable_motion_level() = to_message(reading.motion_level, sensor_id);
  *message.mutable_distance_m() = to_message(reading.distance_m, sensor_id);
  const Breathing& breathing = reading.breathing;
  *message.mutable_breathing() = breathing_message({breathing.apnea, breathing.pause_s, sensor_id},
                                                   breathing.is_masked, breathing.is_paradoxical);
  return message;
}

v1::Waveforms waveforms_of(const Reading& reading, const std::string& sensor_id, WallTime made) {
  const auto fill = [&](v1::Waveform& message, const Waveform& wave) {
    *message.mutable_start_time() = to_message(made - (reading.time - wave.start));
    message.set_rate_hz(wave.rate_hz);
    message.mutable_samples()->Add(wave.samples.begin(), wave.samples.end());
    message.set_sensor_id(sensor_id);
  };
  v1::Waveforms waves;
  if (!reading.breath_wave.samples.empty()) fill(*waves.mutable_breath(), reading.breath_wave);
  if (!reading.heart_wave.samples.empty()) fill(*waves.mutable_heart(), reading.heart_wave);
  return waves;
}

const v1::Vital& vital_in(const v1::BedVitals& bed, const VitalDefinition& vital) {
  return static_cast<const v1::Vital&>(
      v1::BedVitals::GetReflection()->GetMessage(bed, field_of_vital<v1::BedVitals>(vital)));
}

v1::Vital& mutable_vital_in(v1::BedVitals& bed, const VitalDefinition& vital) {
  return static_cast<v1::Vital&>(
      *v1::BedVitals::GetReflection()->MutableMessage(&bed, field_of_vital<v1::BedVitals>(vital)));
}

bool is_shown_for(const v1::BedVitals& bed, const VitalDefinition& vital) {
  const v1::VitalStatus status = vital_in(bed, vital).status();
  return vital.is_always_shown() ||
         (status != v1::VITAL_STATUS_NOT_MEASURED && status != v1::VITAL_STATUS_UNSPECIFIED);
}

const v1::VitalSummary* summary_in(const v1::TrendPoint& point, const VitalDefinition& vital) {
  const auto& access = *v1::TrendPoint::GetReflection();
  const auto* field = field_of_vital<v1::TrendPoint>(vital);
  if (!access.HasField(point, field)) return nullptr;
  return static_cast<const v1::VitalSummary*>(&access.GetMessage(point, field));
}

v1::PastRange past_range_in(const v1::TrendPoint& point, const VitalDefinition& vital) {
  const auto found = point.past_range().find(std::string(vital.name));
  return found == point.past_range().end() ? v1::PastRange() : found->second;
}

v1::VitalSummary& mutable_summary_in(v1::TrendPoint& point, const VitalDefinition& vital) {
  return static_cast<v1::VitalSummary&>(*v1::TrendPoint::GetReflection()->MutableMessage(
      &point, field_of_vital<v1::TrendPoint>(vital)));
}

}  // namespace vitals
