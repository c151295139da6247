#pragma once

#include "sensors/formats/recording/recording.h"
#include "sensors/formats/table/shaped_table.h"
#include "sensors/formats/table/signals.h"

// Text tables with a row for each sample, as people and their programs save them.
namespace vitals::table {

// Without `signal`, it is that of the kind in `options`, or the one that the header names.
std::unique_ptr<Recording> open_table(ShapedTable table, const RecordingOptions& options,
                                      WarningHandler warn, const Signal* signal = nullptr);

}  // namespace vitals::table
