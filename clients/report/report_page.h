#pragma once

#include <string>

#include "vitals/v1/report.pb.h"

namespace vitals::report {

// As to_html(), for a caller that knows what the ward calls the bed.
std::string report_page(const v1::NightReport& report, const std::string& bed_name);

}  // namespace vitals::report
