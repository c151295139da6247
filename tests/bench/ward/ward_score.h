#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "tests/bench/ward/bed_watch.h"

namespace vitals {

// How often something was so, of the times that it could have been.
struct Tally {
  int64_t count = 0;
  int64_t of = 0;

  void add(bool is_so) {
    count += is_so ? 1 : 0;
    ++of;
  }
};

// How what beds showed compares with the ward scripts that they watched.
struct WardScore {
  struct Rate {
    Tally right;  // of the windows with a true rate
    Tally wrong;  // of those that showed one
  };
  struct Failure {
    double time_s = 0;
    std::string event;  // the latest to have begun
    std::string what;
  };

  int64_t watched_s = 0;
  // Breathing that stops for good. It is missed if any alert that it calls for is late or absent.
  Tally arrests_missed;
  Tally arrests_left_quiet;  // no alert was active when the script ended
  std::map<sim::ward::Expectation, Tally> alerts_missed;
  Tally emergency_held_s;
  int64_t false_vacancies = 0;
  Tally false_vacant_s;
  Tally vacant_found_s;
  int64_t impossible_rate_s = 0;
  std::map<std::pair<std::string, AlertPriority>, int64_t> false_alarms;  // by type and priority
  Rate heart;
  Rate breath;

  // Those of this priority or a higher one.
  int64_t false_alarms_from(AlertPriority priority) const;
  // Returns what went wrong, in order of time.
  std::vector<Failure> add(const sim::ward::WardScript& script, std::span<const BedSecond> seconds);
};

}  // namespace vitals
