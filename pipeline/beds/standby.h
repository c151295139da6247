#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pipeline/beds/bed_state.h"

// A standby as a state machine. docs/stays.md has its diagram.
namespace vitals {

struct StandbyOrder {
  std::string reason{};
  std::optional<double> duration_s{};  // only one until the patient is back has a usual length
  bool until_back = false;
};

// In both, `longest` is for a patient who may be in bed. This one throws Error.
Standby begin_standby(const StandbyOrder& order, const std::string& actor, Span longest,
                      const BedClock& clock);

// Moves it on to its next phase. Returns why it is over, if it is.
std::optional<std::string_view> follow_standby(Standby& standby, const BedState& state,
                                               Span longest);

}  // namespace vitals
