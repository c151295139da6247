#pragma once

#include <cstdint>

#include "pipeline/core/moment.h"
#include "sensors/formats/schema/time_schema.h"

namespace vitals {

inline Moment read_clocks() {
  return {std::chrono::steady_clock::now(), std::chrono::system_clock::now()};
}

inline int64_t unix_seconds(WallTime time) {
  return std::chrono::floor<std::chrono::seconds>(time.time_since_epoch()).count();
}

}  // namespace vitals
