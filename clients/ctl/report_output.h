#pragma once

#include <string>
#include <vector>

#include "clients/ctl/batch/summary.h"
#include "sensors/formats/recording/start_time.h"
#include "vitals/v1/report.pb.h"

// What `vitalsctl report` writes.
namespace vitals {

// `format` is table, csv, json or html.
std::string report_text(const v1::NightReport& night, const std::string& format);

// What the ward's clocks showed when the report begins.
StartTime local_start_of(const v1::NightReport& night);
// Throws Error.
void write_episodes_as_edf(const std::string& path, const v1::NightReport& night,
                           std::optional<StartTime> start);

// One night's row in the summary of many.
std::vector<batch::Column> night_columns();
std::vector<batch::Cell> night_cells(const v1::NightReport& night);

}  // namespace vitals
