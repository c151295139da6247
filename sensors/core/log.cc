#include "sensors/core/log.h"

#include <spdlog/spdlog.h>

namespace vitals {

void warn_of_sensor(std::string_view id, std::string_view text) {
  spdlog::warn("sensor {}: {}", id, text);
}

}  // namespace vitals
