#pragma once

#include <string_view>

namespace vitals {

enum class Occupancy { unknown, vacant, occupied };

std::string_view to_string(Occupancy occupancy);

// The states of who is in a bed. pipeline/beds/phase_machine.h has the ways between them.
enum class BedPhase {
  unknown,     // nobody has been seen yet, and the bed has not been seen empty
  empty,       // the patient was seen to leave, or the bed was still from the start
  in_bed,      // the patient, with nobody at the bedside
  attended,    // the patient, and someone who has come to the bedside
  leaving,     // the patient has got up, and has neither gone nor lain down again
  maybe_gone,  // someone left, who may have been the patient, and nothing stirs in the bed
  unseen,      // the sensor was moved or covered, and may no longer face the bed
};

std::string_view to_string(BedPhase phase);

// Where there is doubt whether the patient left, they have not.
constexpr Occupancy occupancy_in(BedPhase phase) {
  if (phase == BedPhase::empty) return Occupancy::vacant;
  const bool is_unknown = phase == BedPhase::unknown || phase == BedPhase::unseen;
  return is_unknown ? Occupancy::unknown : Occupancy::occupied;
}

}  // namespace vitals
