#pragma once

#include <string>

#include "pipeline/beds/bed_state.h"
#include "pipeline/beds/fusion.h"

namespace vitals {

// What can be said of a bed just now.
struct BedView {
  Occupancy occupancy = Occupancy::unknown;
  Occupancy last_known_occupancy = Occupancy::unknown;
  BedPhase phase = BedPhase::unknown;  // unknown too where no sensor follows people
  int others_in_view = 0;
  Provenance provenance = Provenance::device;  // of its least real sensor
  ByVital<SourcedVital> vitals{};
  SourcedVital motion_level{};
  ApneaVote breathing{};
  bool is_masked = false;       // for one sensor, and no other has a verdict on breathing
  bool is_paradoxical = false;  // by any sensor
  std::optional<bool> is_pulse_irregular{};
  std::string disagreement{};
  uint64_t apnea_events_total = 0;
  size_t apnea_events_per_hour = 0;

  static BedView of(const BedState& state);
  bool operator==(const BedView&) const = default;
};

}  // namespace vitals
