#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "sensors/sim/ward/room/ward_script.h"

namespace vitals::sim::ward {

// How soon after its start each expectation of an alert must be met.
inline constexpr double emergency_due_s = 30;
inline constexpr double doubt_due_s = 45;
inline constexpr double danger_due_s = 120;

std::string_view to_string(Expectation what);

// The script's own, and those that follow from the patient's pauses, in order of their starts.
std::vector<Expected> expectations_of(const WardScript& script);

struct TrueRates {
  std::optional<double> heart_bpm{};
  std::optional<double> respiration_bpm{};
};

// The patient's means over a span. Each is empty unless it exists throughout, with the patient at
// rest in bed, in view, and with nobody up and about in the room.
TrueRates true_rates(const WardScript& script, Span span);

}  // namespace vitals::sim::ward
