#pragma once

#include <string_view>

#include "clients/ward/http/message.h"

namespace vitals::ward::http {

// Fills the path and the query from a target such as "/api/bed?daemon=Room+2&bed=bed-1".
void read_target(std::string_view target, Request& request);

}  // namespace vitals::ward::http
