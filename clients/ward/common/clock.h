#pragma once

#include <chrono>

namespace vitals::ward {

// Ages and time-outs are on this clock, so that a step of the wall clock disturbs none of them.
using Clock = std::chrono::steady_clock;
using Time = Clock::time_point;

}  // namespace vitals::ward
