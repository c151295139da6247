#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "vitals/v1/alert.pb.h"
#include "vitals/v1/stay.pb.h"

// The words that every format uses for the same thing.
namespace vitals::report {

inline constexpr const char* no_value = "–";

// "48 s", "12 min" or "7 h 5 min". It is rounded down, as in the text of a concern.
std::string length_words(double length_s);
// In whole percent. What is just under 90 does not read as 90.
std::string saturation_words(double percent);
// "1 exit" or "2 exits".
std::string counted(size_t count, std::string_view thing);
// Those that are not empty.
std::string joined(const std::vector<std::string>& parts, std::string_view between = " · ");

// From 0 for none to 3 for high. One that only a later version knows counts as high.
int rank_of(v1::AlertPriority priority);
// "!!!", for whoever cannot see a colour.
std::string marks_of(v1::AlertPriority priority);
// "Simulated" or "Replay". Empty for a real measurement.
std::string unreality(v1::Provenance provenance);
std::string patient_words(const v1::Stay& stay);

}  // namespace vitals::report
