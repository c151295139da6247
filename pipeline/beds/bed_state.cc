#include "pipeline/beds/bed_state.h"

#include <algorithm>

namespace vitals {

std::vector<Alert> BedState::open_alerts() const {
  std::vector<Alert> open;
  for (const auto& [subject, track] : alerts) {
    if (track.alert) open.push_back(*track.alert);
  }
  return open;
}

void BedState::resume_at(WallTime now) {
  // Only the wall clock can tell how long it was, and it may be wrong. No rule looks back further.
  constexpr std::chrono::days longest_absence{1};
  if (now < clock.wall) care.doubt_standby();
  const Span absence = std::clamp<Span>(now - clock.wall, {}, longest_absence);
  clock.real += absence;
  // The sensors will soon tell whether the patient came back meanwhile.
  if (care.standby && care.standby->phase == StandbyPhase::away) {
    care.standby->seen_gone_by += absence;
  }
  clock.let_data_catch_up();
  clock.wall = now;
  restart_sensors();
}

BedState BedState::anonymous() const {
  BedState copy = *this;
  copy.care = {.standby = care.standby};
  if (copy.care.standby) copy.care.standby->reason.clear();
  return copy;
}

void BedState::restart_sensors() {
  for (auto& [id, sensor] : sensors) {
    sensor = {.known = sensor.known, .heard_at = clock.real, .dropouts = sensor.dropouts};
  }
}

}  // namespace vitals
