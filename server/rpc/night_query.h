#pragma once

#include "server/rpc/backend.h"
#include "vitals/v1/report.pb.h"

namespace vitals {

// It runs on the history's thread, and throws Error.
v1::NightReport get_night_report(const Backend& backend, const v1::GetNightReportRequest& request,
                                 WallTime now);

}  // namespace vitals
