#pragma once

#include <string>

#include "sensors/transport/http/message.h"

namespace vitals::http {

// The password of an "Authorization: Basic" header, whatever the name. Empty if there is none.
std::string basic_password(const Request& request);

}  // namespace vitals::http
