#pragma once

#include <span>
#include <string_view>

#include "vitals/v1/alert.pb.h"

namespace vitals {

// What ends an alert.
enum class Ending {
  with_condition,
  latching,          // the end of the condition and an acknowledgement, in either order
  when_acknowledged  // or with the condition, whichever is first
};

struct AlertDefinition {
  v1::AlertType type;
  v1::AlertCategory category;
  v1::AlertPriority priority;
  Ending ending;
  bool enabled;    // by default
  double delay_s;  // by default
  std::string_view title;
};

std::span<const AlertDefinition> alert_table();

const AlertDefinition& definition_of(v1::AlertType type);

}  // namespace vitals
