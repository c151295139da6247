#pragma once

#include <span>
#include <string_view>

#include "sensors/sim/ward/events/script_writer.h"

namespace vitals::sim::ward {

struct WardEvent {
  // The state of the bed that an event needs, and the one that it leaves.
  enum class Role {
    condition,  // it goes on throughout
    in_bed,
    exit,
    at_empty_bed,
    arrival,
    last,  // it needs a patient, and nothing can follow it
  };

  std::string_view name;
  Role role;
  double weight;  // how often a random room has it, against others of its role
  void (*write)(ScriptWriter&);
};

std::span<const WardEvent> ward_events();

// Throws Error if there is none of that name.
const WardEvent& ward_event(std::string_view name);

// Writes the event, and notes its name and its span in the script.
void add_event(ScriptWriter& writer, const WardEvent& event);

}  // namespace vitals::sim::ward
