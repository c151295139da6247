#pragma once

#include <optional>
#include <string>

#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/shape.h"

namespace vitals::table {

// How the rows of a table lie in time.
struct Timing {
  double rate_hz = 0;
  long double unit_s = 1;  // of the time column
  // Stamps that repeat or come in bursts tell when rows were received, not when they were sampled.
  bool is_bursty = false;
  double gap_s = 0;           // a longer step between stamps means that rows are missing
  size_t leading_strays = 0;  // see stray_stamps.h
};

// The unit that a column's name or its stamps state.
std::optional<long double> stated_unit_s(const Column& column);

// In seconds. Empty if the cell does not hold a time.
std::optional<Stamp> read_stamp(std::string_view cell, const Column& column, DecimalMark decimal,
                                long double unit_s);

// The first that is not stray. `column` must have a value.
StartTime first_time_in(const Column& column, long double unit_s);

// That of the first row. Empty if the table has no clock.
std::optional<StartTime> start_of(const Shape& shape, std::optional<size_t> time_column,
                                  const Timing& timing);

// From a device's header, the first rows of `time_column`, and the options. Throws Error if the
// rate is in doubt.
Timing find_timing(const Shape& shape, std::optional<size_t> time_column,
                   const RecordingOptions& options, const InputFile& file,
                   const WarningHandler& warn);

}  // namespace vitals::table
