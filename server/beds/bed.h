#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "server/beds/bed_state.h"
#include "server/beds/fusion.h"
#include "server/core/moment.h"

namespace vitals {

// What can be said of a bed just now.
struct BedView {
  Occupancy occupancy = Occupancy::unknown;
  Occupancy last_known_occupancy = Occupancy::unknown;
  bool watched = false;    // at least one sensor is online
  bool forgotten = false;  // as in BedState
  bool exited = false;     // vacant since someone was seen to leave
  SourcedVital heart_rate_bpm{};
  SourcedVital respiration_rate_bpm{};
  SourcedVital motion_level{};
  SourcedVital spo2_percent{};
  ApneaVote breathing{};
  std::string disagreement{};
  uint64_t apnea_events_total = 0;
  size_t apnea_events_per_hour = 0;
};

// Fuses the readings of a bed's sensors, and remembers whether someone is in it.
class Bed {
 public:
  // `saved` may come from a time when the bed had other sensors.
  Bed(const std::map<std::string, SensorKind>& sensors, BedState saved, Moment now);

  // Whoever is in the bed stays there: sensors that know nothing yet are given that memory.
  void set_sensors(const std::map<std::string, SensorKind>& sensors);
  void observe(const std::string& sensor_id, const Reading& reading, Moment now);
  // The sensor's last reading no longer counts. What it remembers still does.
  void withdraw(const std::string& sensor_id, Moment now);
  // An operator's word. Each sensor's graph must then be given its new memory.
  void declare_empty();

  BedView view(Moment now) const;
  BedState state(Moment now) const;
  const SensorMemory& memory_of(const std::string& sensor_id) const;

 private:
  std::vector<Witness> witnesses() const;
  bool is_held() const;
  SourcedVital spo2() const;
  ApneaVote breathing() const;
  Occupancy shown_occupancy() const;
  void vacate();
  void follow_apnea(Moment now);

  BedState state_;  // but for the recent apneas
  std::deque<SteadyTime> recent_apneas_;
  std::map<std::string, Reading> readings_;
  bool exited_ = false;
};

}  // namespace vitals
