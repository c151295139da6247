#pragma once

#include <map>
#include <string>
#include <vector>

#include "pipeline/beds/alert.h"
#include "pipeline/core/bed_phase.h"
#include "tests/bench/ward/trial.h"

namespace vitals {

// What a bed showed at one second.
struct BedSecond {
  struct ActiveAlert {
    AlertCategory category{};
    AlertPriority priority{};
  };

  double time_s = 0;
  Occupancy occupancy = Occupancy::unknown;
  std::optional<double> heart_rate_bpm{};
  std::optional<double> respiration_rate_bpm{};
  BedPhase phase = BedPhase::unknown;
  std::map<std::string, ActiveAlert> alerts{};  // by type
};

// Runs the sensor's default graph and an adult's bed over the trial, with nobody acknowledging.
std::vector<BedSecond> watch_bed(const Trial& trial);

}  // namespace vitals
