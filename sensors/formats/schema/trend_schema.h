#pragma once

#include <string>

#include "pipeline/beds/trend.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals {

// `row` covers the step that begins at `start_s`.
v1::TrendPoint to_point(const std::string& bed_id, int64_t start_s, const TrendRow& row);

}  // namespace vitals
