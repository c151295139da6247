#pragma once

#include <string>
#include <vector>

#include "pipeline/core/reading.h"
#include "sensors/sim/scene/script.h"

namespace vitals {

// Seconds of one rate, among those in which the person lay still and the rate existed.
struct RateScore {
  int64_t due = 0;
  int64_t shown = 0;
  int64_t right = 0;
  int64_t wrong = 0;
};

// How readings compare with the scripts that they came from.
struct NightScore {
  int64_t occupied_s = 0;
  int64_t empty_s = 0;

  int64_t apneas = 0;  // of 15 s or more
  int64_t apneas_missed = 0;
  std::vector<double> apnea_delays_s;
  int64_t false_apnea_flags = 0;
  int64_t false_apnea_alerts = 0;

  int64_t vacant_while_in_bed_s = 0;
  int64_t vitals_from_empty_bed_s = 0;
  int64_t false_arrivals = 0;
  std::vector<double> arrival_delays_s;  // infinite where it was never seen
  std::vector<double> departure_delays_s;

  RateScore heart;
  RateScore breath;

  std::vector<std::string> faults;

  // `readings` has one for each second, from the first.
  void add(const sim::Script& script, const std::vector<Reading>& readings);
};

}  // namespace vitals
