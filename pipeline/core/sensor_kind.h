#pragma once

#include <string_view>

namespace vitals {

enum class SensorKind { uwb, ppg, sonar, doppler, camera, chest };

std::string_view to_string(SensorKind kind);

// Throws Error when no kind has this name.
SensorKind parse_sensor_kind(std::string_view name);

}  // namespace vitals
