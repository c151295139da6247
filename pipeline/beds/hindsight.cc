#include "pipeline/beds/hindsight.h"

#include <algorithm>

#include "pipeline/beds/timing.h"

namespace vitals {
namespace {

constexpr int64_t longest_blind_s = 30;

Second second_of(const SensorState& sensor, const BedView& view, const BedState& state) {
  return {.ends_at = state.clock.real,
          .is_in_bed = view.occupancy == Occupancy::occupied && !state.exited_at,
          .is_moving = sensor.is_chest_sensor() && view.motion_level.value >= moving_level,
          .is_breathing_watched = view.breathing.apnea && sensor.latest.apnea,
          .breath_bpm = view.vitals[respiration_rate_vital].value,
          .spo2_percent = view.vitals[spo2_vital].value};
}

void pass_on(EpisodeLog& log, BedEvents& events) {
  std::ranges::move(log.news, std::back_inserter(events));
}

}  // namespace

void Hindsight::on_reading(const std::string& sensor_id, const Reading& reading,
                           const BedView& view, BedState& state, BedEvents& events) {
  const SensorState& sensor = state.sensors.at(sensor_id);
  if (sensor_id != sensor_id_ && !should_follow(sensor, state)) return;
  const bool follows_on = reading.time > latest_ && reading.time - latest_ <= reading_deadline;
  if (sensor_id != sensor_id_ || !follows_on) finish(state, events);
  sensor_id_ = sensor_id;
  stay_id_ = state.care.stay_id();
  provenance_ = view.provenance;
  latest_ = reading.time;
  blind_s_ = sensor.latest.apnea ? 0 : blind_s_ + 1;
  seconds_.add(second_of(sensor, view, state), reading.breath_wave,
               view.breathing.apnea == true ? view.breathing.pause_s : 0);

  EpisodeLog log = log_of(state);
  desaturations_.judge(seconds_.kept().end - 2, log);
  if (seconds_.kept().end - judged_ > RecentSeconds::hindsight_s) judge_next(log);
  pass_on(log, events);
}

void Hindsight::on_apnea_ended(const OpenEpisode& apnea) {
  if (sensor_id_.empty()) return;
  const SecondNumber end = seconds_.kept().end;
  breathing_.note_apnea(apnea.ended(), {end - apnea.length / std::chrono::seconds(1), end});
}

void Hindsight::check_can_go_on(BedState& state, BedEvents& events) {
  const auto sensor = state.sensors.find(sensor_id_);
  if (sensor == state.sensors.end() || !sensor->second.is_online() ||
      stay_id_ != state.care.stay_id()) {
    finish(state, events);
  }
}

void Hindsight::finish(BedState& state, BedEvents& events) {
  EpisodeLog log = log_of(state);
  while (judged_ < seconds_.kept().end) judge_next(log);
  desaturations_.finish(log);
  activity_.finish(log);
  breathing_.finish(log);
  // After a restart, these are what the stored state left open.
  for (const EpisodeKind kind : lasting_kinds) log.end(kind);
  pass_on(log, events);
  *this = {};
}

bool Hindsight::should_follow(const SensorState& other, const BedState& state) const {
  const auto own = state.sensors.find(sensor_id_);
  if (own == state.sensors.end()) return true;
  if (!own->second.is_chest_sensor()) return other.is_chest_sensor();
  return other.is_chest_sensor() && other.latest.apnea && blind_s_ > longest_blind_s;
}

EpisodeLog Hindsight::log_of(BedState& state) const {
  return {seconds_, state.episodes, state.clock.real, state.clock.wall, provenance_, stay_id_};
}

void Hindsight::judge_next(EpisodeLog& log) {
  activity_.judge(judged_, log);
  breathing_.judge(judged_++, activity_.stirring_share(), log);
}

}  // namespace vitals
