#pragma once

#include <numbers>

namespace vitals::sim {

inline constexpr double light_m_per_s = 299'792'458;
inline constexpr double turn_rad = 2 * std::numbers::pi;

}  // namespace vitals::sim
