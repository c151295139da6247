#pragma once

#include <string>

#include "pipeline/beds/bed_state.h"
#include "pipeline/beds/fusion.h"

namespace vitals {

// What can be said of a bed just now.
struct BedView {
  Occupancy occupancy = Occupancy::unknown;
  Occupancy last_known_occupancy = Occupancy::unknown;
  Provenance provenance = Provenance::device;  // of its least real sensor
  bool watched = false;                        // at least one sensor is online
  ByVital<SourcedVital> vitals{};
  SourcedVital motion_level{};
  ApneaVote breathing{};
  std::string disagreement{};
  uint64_t apnea_events_total = 0;
  size_t apnea_events_per_hour = 0;

  static BedView of(const BedState& state);
  bool operator==(const BedView&) const = default;
};

}  // namespace vitals
