#pragma once

#include <vector>

#include "pipeline/beds/bed_event.h"
#include "pipeline/core/reading.h"

namespace vitals::analyze {

// One second of the output: what one sensor knows, or else what its bed does.
struct Row {
  Reading reading{};
  std::vector<Alert> active_alerts{};  // the most urgent first
  BedEvents events{};                  // what the bed said in that second
};

}  // namespace vitals::analyze
