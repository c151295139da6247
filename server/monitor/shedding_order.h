#pragma once

#include <string>
#include <vector>

#include "server/monitor/monitor.h"

namespace vitals {

// Every sensor's id, starting with the one whose loss would harm least.
std::vector<std::string> sensors_by_need(const Monitor& monitor);

}  // namespace vitals
