#pragma once

#include "server/mqtt/mailbox.h"
#include "server/mqtt/settings.h"

namespace vitals::mqtt {

// Carries the mailbox's news to the broker, connecting as often as it takes, until it is closed.
void run_courier(const Settings& settings, Mailbox& mailbox);

}  // namespace vitals::mqtt
