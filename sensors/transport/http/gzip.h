#pragma once

#include "sensors/transport/http/message.h"

namespace vitals::http {

// Compresses the body if the request's Accept-Encoding allows gzip.
Response gzipped_if_accepted(Response response, const Request& request);

}  // namespace vitals::http
