#pragma once

#include "sensors/drivers/oximeter/models.h"
#include "sensors/transport/stream/serial_connection.h"

namespace vitals::oximeter {

// Its rows are the trace, SpO2 and probe-off. `advice` is its diagnosis, after what was heard.
std::unique_ptr<Protocol> make_protocol(Model model, std::string advice);

}  // namespace vitals::oximeter
