#pragma once

#include "server/sinks/mqtt/outbox.h"
#include "server/sinks/mqtt/settings.h"

namespace vitals::mqtt {

// Publishes what is in the outbox, connecting as often as it takes, until it is closed.
void run_publish_loop(const Settings& settings, Outbox& outbox);

}  // namespace vitals::mqtt
