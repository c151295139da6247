#pragma once

#include <cstdint>
#include <ctime>

#include "pipeline/core/moment.h"
#include "sensors/formats/schema/time_schema.h"

namespace vitals {

inline Moment read_clocks() {
  const WallTime wall = std::chrono::system_clock::now();
  const std::time_t seconds = std::chrono::system_clock::to_time_t(wall);
  std::tm local{};
  localtime_r(&seconds, &local);
  return {std::chrono::steady_clock::now(), wall, std::chrono::seconds(local.tm_gmtoff)};
}

inline int64_t unix_seconds(WallTime time) {
  return std::chrono::floor<std::chrono::seconds>(time.time_since_epoch()).count();
}

}  // namespace vitals
