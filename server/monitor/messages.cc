#include "server/monitor/messages.h"

namespace vitals {
namespace {

// The messages' values are the pipeline's, after "unspecified".
static_assert(v1::VITAL_STATUS_APNEA == static_cast<int>(Status::apnea) + 1 &&
              v1::VitalStatus_MAX == static_cast<int>(Status::too_dark) + 1 &&
              v1::OCCUPANCY_VACANT == static_cast<int>(Occupancy::vacant) + 1 &&
              v1::Occupancy_MAX == static_cast<int>(Occupancy::occupied) + 1);

v1::Occupancy to_message(Occupancy occupancy) {
  return static_cast<v1::Occupancy>(static_cast<int>(occupancy) + 1);
}

v1::Vital to_message(const Vital& vital, const std::string& sensor_id) {
  v1::Vital message;
  message.set_status(static_cast<v1::VitalStatus>(static_cast<int>(vital.status) + 1));
  if (!vital.value) return message;
  message.set_value(*vital.value);
  message.set_confidence(vital.confidence);
  message.set_sensor_id(sensor_id);
  return message;
}

v1::Vital to_message(const SourcedVital& vital) { return to_message(vital, vital.sensor_id); }

v1::Pulse to_message(const PulseDetail& pulse, const std::string& sensor_id) {
  v1::Pulse message;
  *message.mutable_spo2_percent() = to_message(pulse.spo2_percent, sensor_id);
  *message.mutable_rmssd_ms() = to_message(pulse.rmssd_ms, sensor_id);
  *message.mutable_sdnn_ms() = to_message(pulse.sdnn_ms, sensor_id);
  *message.mutable_signal_quality() = to_message(pulse.signal_quality, sensor_id);
  for (const FrameTime beat : pulse.beats) *message.add_beat_times() = vitals::to_message(beat);
  return message;
}

v1::Breathing to_message(const ApneaVote& vote) {
  v1::Breathing message;
  if (!vote.apnea) return message;
  message.set_apnea(*vote.apnea);
  message.set_pause_s(vote.pause_s);
  message.set_sensor_id(vote.sensor_id);
  return message;
}

}  // namespace

v1::BedVitals to_message(const BedView& view) {
  v1::BedVitals message;
  message.set_occupancy(to_message(view.occupancy));
  message.set_last_known_occupancy(to_message(view.last_known_occupancy));
  *message.mutable_heart_rate_bpm() = to_message(view.heart_rate_bpm);
  *message.mutable_respiration_rate_bpm() = to_message(view.respiration_rate_bpm);
  *message.mutable_motion_level() = to_message(view.motion_level);
  *message.mutable_breathing() = to_message(view.breathing);
  *message.mutable_spo2_percent() = to_message(view.spo2_percent);
  message.set_apnea_events_total(view.apnea_events_total);
  message.set_apnea_events_per_hour(view.apnea_events_per_hour);
  return message;
}

v1::SensorVitals to_message(const Reading& reading, const std::string& sensor_id) {
  v1::SensorVitals message;
  v1::Presence& presence = *message.mutable_presence();
  presence.set_occupancy(to_message(reading.presence.occupancy));
  presence.set_departure_seen(reading.presence.departure_seen);
  if (reading != Reading::offline(reading.time)) {
    *message.mutable_sensor_time() = to_message(reading.time);
    presence.set_score_db(reading.presence.score_db);
    presence.set_threshold_db(reading.presence.threshold_db);
    if (reading.pulse != PulseDetail{})
      *message.mutable_pulse() = to_message(reading.pulse, sensor_id);
  }
  *message.mutable_heart_rate_bpm() = to_message(reading.heart_rate_bpm, sensor_id);
  *message.mutable_respiration_rate_bpm() = to_message(reading.respiration_rate_bpm, sensor_id);
  *message.mutable_motion_level() = to_message(reading.motion_level, sensor_id);
  *message.mutable_distance_m() = to_message(reading.distance_m, sensor_id);
  *message.mutable_breathing() =
      to_message(ApneaVote{reading.breathing.apnea, reading.breathing.pause_s, sensor_id});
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

}  // namespace vitals
