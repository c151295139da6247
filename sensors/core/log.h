#pragma once

#include <string_view>

namespace vitals {

// Writes to the daemon's log.
void warn_of_sensor(std::string_view id, std::string_view text);

}  // namespace vitals
