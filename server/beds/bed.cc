#include "server/beds/bed.h"

#include <algorithm>
#include <utility>

namespace vitals {
namespace {

using namespace std::chrono_literals;

bool holds_someone(const SensorMemory& sensor) {
  return sees_chest(sensor.kind) && sensor.memory.occupancy == Occupancy::occupied;
}

}  // namespace

Bed::Bed(const std::map<std::string, SensorKind>& sensors, BedState saved, Moment now)
    : state_(std::move(saved)) {
  set_sensors(sensors);
  for (const int64_t unix_s : std::exchange(state_.recent_apneas_unix_s, {})) {
    const std::chrono::seconds age(unix_seconds(now.wall) - unix_s);
    recent_apneas_.push_back(now.steady - std::max(age, 0s));
  }
}

void Bed::set_sensors(const std::map<std::string, SensorKind>& sensors) {
  std::erase_if(state_.sensors, [&](const auto& old) {
    return !sensors.contains(old.first) || sensors.at(old.first) != old.second.kind;
  });
  std::erase_if(readings_, [&](const auto& old) { return !state_.sensors.contains(old.first); });
  const bool occupied = state_.occupancy == Occupancy::occupied;
  const bool holders_are_gone = !is_held();
  for (const auto& [id, kind] : sensors) {
    SensorMemory& sensor = state_.sensors.try_emplace(id, SensorMemory{kind}).first->second;
    if (occupied && (holders_are_gone || sensor.memory.occupancy == Occupancy::unknown)) {
      sensor.memory = {.occupancy = Occupancy::occupied, .breath_pause_s = state_.pause_s};
      sensor.saw_apnea = state_.in_apnea;
    }
  }
}

void Bed::observe(const std::string& sensor_id, const Reading& reading, Moment now) {
  SensorMemory& sensor = state_.sensors.at(sensor_id);
  // Only the moment of letting go counts: a departure seen long ago says nothing of who came since.
  const bool held_before = holds_someone(sensor);
  sensor.update(reading);
  readings_.insert_or_assign(sensor_id, reading);

  if (reading.presence.occupancy == Occupancy::occupied) {
    state_.occupancy = Occupancy::occupied;
    state_.forgotten = false;
    exited_ = false;
  } else if (held_before && !is_held()) {
    vacate();
    exited_ = true;
  } else if (reading.presence.occupancy == Occupancy::vacant &&
             state_.occupancy == Occupancy::unknown && !state_.forgotten) {
    vacate();
  }
  follow_apnea(now);
}

void Bed::withdraw(const std::string& sensor_id, Moment now) {
  readings_.erase(sensor_id);
  follow_apnea(now);
}

void Bed::declare_empty() {
  vacate();
  exited_ = false;
  for (auto& [id, sensor] : state_.sensors) sensor = {sensor.kind, {Occupancy::vacant}};
  for (auto& [id, reading] : readings_) reading = {.presence = {.occupancy = Occupancy::vacant}};
}

BedView Bed::view(Moment now) const {
  const std::vector<Witness> present = witnesses();
  BedView view{.occupancy = shown_occupancy(),
               .last_known_occupancy = state_.occupancy,
               .watched = !present.empty(),
               .forgotten = state_.forgotten,
               .exited = exited_,
               .heart_rate_bpm = fuse(present, &Reading::heart_rate_bpm),
               .respiration_rate_bpm = fuse(present, &Reading::respiration_rate_bpm),
               .motion_level = fuse(present, &Reading::motion_level),
               .spo2_percent = spo2(),
               .breathing = breathing(),
               .disagreement = find_disagreement(present),
               .apnea_events_total = state_.apnea_events};
  view.apnea_events_per_hour = std::ranges::count_if(
      recent_apneas_, [&](SteadyTime began) { return now.steady - began < 1h; });
  if (view.breathing.apnea == true) view.respiration_rate_bpm = {Vital::missing(Status::apnea)};
  for (SourcedVital* rate : {&view.heart_rate_bpm, &view.respiration_rate_bpm}) {
    if (view.occupancy == Occupancy::vacant) {
      *rate = {Vital::missing(Status::nobody_there)};
    } else if (rate->status == Status::nobody_there) {
      rate->status = Status::weak_signal;
    }
  }
  return view;
}

BedState Bed::state(Moment now) const {
  BedState state = state_;
  for (const SteadyTime began : recent_apneas_) {
    state.recent_apneas_unix_s.push_back(unix_seconds(now.wall - (now.steady - began)));
  }
  return state;
}

const SensorMemory& Bed::memory_of(const std::string& sensor_id) const {
  return state_.sensors.at(sensor_id);
}

std::vector<Witness> Bed::witnesses() const {
  std::vector<Witness> present;
  present.reserve(readings_.size());
  for (const auto& [id, reading] : readings_) {
    present.push_back({id, sees_chest(state_.sensors.at(id).kind), &reading});
  }
  return present;
}

bool Bed::is_held() const {
  return std::ranges::any_of(state_.sensors,
                             [](const auto& sensor) { return holds_someone(sensor.second); }) ||
         std::ranges::any_of(readings_, [](const auto& latest) {
           return latest.second.presence.occupancy == Occupancy::occupied;
         });
}

// Only oximeters have a say, even in why there is no value.
SourcedVital Bed::spo2() const {
  const auto is_oximeter = [](const auto& sensor) { return sensor.second.kind == SensorKind::ppg; };
  if (std::ranges::none_of(state_.sensors, is_oximeter)) return {};
  std::vector<Witness> oximeters = witnesses();
  std::erase_if(oximeters, [&](const Witness& witness) {
    return !is_oximeter(*state_.sensors.find(witness.sensor_id));
  });
  return fuse(oximeters,
              [](const Reading& reading) -> auto& { return reading.pulse.spo2_percent; });
}

// An apnea does not end because the sensor that saw it fell silent. While that one cannot speak,
// another must measure a breathing rate.
ApneaVote Bed::breathing() const {
  const std::vector<Witness> present = witnesses();
  ApneaVote vote = vote_on_apnea(present);
  if (!state_.in_apnea || vote.apnea != false) return vote;
  const bool unanswered = std::ranges::any_of(state_.sensors, [](const auto& sensor) {
    return sees_chest(sensor.second.kind) && sensor.second.saw_apnea;
  });
  const bool rate_measured = std::ranges::any_of(present, [](const Witness& witness) {
    return witness.sees_chest && witness.reading->respiration_rate_bpm.value;
  });
  return unanswered && !rate_measured ? ApneaVote{} : vote;
}

Occupancy Bed::shown_occupancy() const {
  const bool supported = std::ranges::any_of(readings_, [&](const auto& latest) {
    return state_.occupancy == Occupancy::occupied ||
           latest.second.presence.occupancy == Occupancy::vacant;
  });
  return supported ? state_.occupancy : Occupancy::unknown;
}

void Bed::vacate() {
  state_.occupancy = Occupancy::vacant;
  state_.forgotten = false;
  state_.in_apnea = false;
  state_.pause_s = 0;
}

void Bed::follow_apnea(Moment now) {
  while (!recent_apneas_.empty() && now.steady - recent_apneas_.front() >= 1h) {
    recent_apneas_.pop_front();
  }
  const ApneaVote vote = breathing();
  if (!vote.apnea) return;
  if (*vote.apnea && !state_.in_apnea) {
    ++state_.apnea_events;
    recent_apneas_.push_back(now.steady);
  }
  state_.in_apnea = *vote.apnea;
  state_.pause_s = vote.pause_s;
}

}  // namespace vitals
