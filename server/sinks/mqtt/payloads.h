#pragma once

#include <vector>

#include "server/sinks/mqtt/message.h"
#include "server/sinks/mqtt/settings.h"
#include "server/sinks/sink.h"

// The daemon's topics and their JSON. Nothing about a person is retained, so a dead daemon leaves
// no pulse and no empty bed behind.
namespace vitals::mqtt {

Message status_message(const Settings& settings, bool is_online);
std::vector<Message> bed_messages(const Settings& settings, const BedReport& bed);
Message daemon_alerts_message(const Settings& settings, const std::vector<v1::Alert>& open,
                              WallTime now);
Message event_message(const Settings& settings, const v1::AlertEvent& event);

}  // namespace vitals::mqtt
