#pragma once

#include <chrono>

namespace vitals {

// How often the monitor looks for what has fallen due.
constexpr std::chrono::milliseconds tick_period{100};

// Updates that no reading prompts come at the first tick after this, which makes one a second.
constexpr auto idle_update_period = std::chrono::seconds(1) - tick_period / 2;

// The deadline for a sensor's next reading. With a tick on top, a value is withdrawn within 3 s.
constexpr std::chrono::milliseconds reading_deadline{2500};

}  // namespace vitals
