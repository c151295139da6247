#pragma once

#include "clients/ctl/experiments/result_table.h"
#include "pipeline/core/sensor_kind.h"

namespace vitals::experiments {

// The experiments of the paper for this kind of sensor, on simulated subjects.
std::vector<ResultTable> simulate(SensorKind kind, unsigned subjects);

}  // namespace vitals::experiments
