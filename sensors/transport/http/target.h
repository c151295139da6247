#pragma once

#include <string_view>

#include "sensors/transport/http/message.h"

namespace vitals::http {

// Fills the path and the query from a target such as "/api/bed?daemon=Room+2&bed=bed-1".
void read_target(std::string_view target, Request& request);

}  // namespace vitals::http
