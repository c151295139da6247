#include "pipeline/core/bed_phase.h"

#include <array>

namespace vitals {

std::string_view to_string(Occupancy occupancy) {
  constexpr std::array names{"unknown", "vacant", "occupied"};
  return names.at(static_cast<size_t>(occupancy));
}

std::string_view to_string(BedPhase phase) {
  constexpr std::array names{"unknown", "empty",      "in_bed", "attended",
                             "leaving", "maybe_gone", "unseen"};
  return names.at(static_cast<size_t>(phase));
}

}  // namespace vitals
