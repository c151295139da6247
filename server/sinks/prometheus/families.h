#pragma once

#include <vector>

#include <prometheus/metric_family.h>

#include "server/sinks/daemon_status.h"

namespace vitals {

// A value that is unknown has no series.
std::vector<prometheus::MetricFamily> metric_families(const DaemonStatus& status);

}  // namespace vitals
