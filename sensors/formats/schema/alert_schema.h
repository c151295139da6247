#pragma once

#include <string>

#include "pipeline/beds/alert_table.h"
#include "vitals/v1/alert.pb.h"

// Alerts as messages. A row of the alert table finds its type by name.
namespace vitals {

v1::AlertType alert_type_of(const AlertDefinition& row);
// Null for a type that only a later version knows.
const AlertDefinition* find_alert(v1::AlertType type);

// `bed_id` is empty for the daemon's own alerts. The event's sequence is left to the caller.
v1::Alert to_message(const Alert& alert, const std::string& bed_id);
v1::AlertEvent to_message(const AlertEvent& event, const std::string& bed_id);
// Throws Error.
Alert from_message(const v1::Alert& message);

}  // namespace vitals
