#pragma once

#include <optional>
#include <string>

#include <fmt/format.h>

#include "pipeline/core/error.h"

namespace vitals {

// `value`, or an Error for `field` if it is out of range or not a number.
template <class Number>
Number in_range(Number value, std::type_identity_t<Number> low, std::type_identity_t<Number> high,
                const std::string& field) {
  if (value >= low && value <= high) return value;
  throw invalid_argument(fmt::format("{} is out of range; give {} to {}", value, low, high), field);
}

// How many times as fast as real time a recording or a scene is played.
inline double checked_speed(double speed) { return in_range(speed, 0.1, 1000, "speed"); }

inline double checked_carrier(double carrier_hz) {
  if (carrier_hz >= 1e9 && carrier_hz <= 130e9) return carrier_hz;
  throw invalid_argument("give the radar's frequency in Hz, from 1e9 to 130e9, such as 24.125e9",
                         "carrier_hz");
}

// An optional field of a message.
template <class Value>
std::optional<Value> if_set(bool is_set, Value value) {
  return is_set ? std::optional(value) : std::nullopt;
}

}  // namespace vitals
