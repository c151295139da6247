#pragma once

#include <chrono>

namespace vitals {

// How often a live bed must be told the time.
inline constexpr std::chrono::milliseconds tick_period{100};

// Updates that no reading prompts come at the first tick after this, which makes one a second.
inline constexpr auto idle_update_period = std::chrono::seconds(1) - tick_period / 2;

// The deadline for a sensor's next reading. With a tick on top, a value is withdrawn within 3 s.
inline constexpr std::chrono::milliseconds reading_deadline{2500};
inline constexpr std::chrono::seconds first_reading_deadline{10};

// How long the other sensors' readings wait for that of a late lead sensor.
inline constexpr std::chrono::milliseconds lead_sensor_deadline{1500};

}  // namespace vitals
