#pragma once

#include <span>

#include "sensors/formats/table/shape.h"

// What some devices state above their rows, in place of a column of times.
namespace vitals::table {

// Empatica's E4 gives its start in the first row, and its rate in the second. If `head` begins so,
// this takes them into `shape`, moves its first row past them, and returns true.
bool read_empatica_header(std::span<const Line> head, Shape& shape);

// OpenSignals gives its rate, its start and its sensors as JSON in a comment. If `head` has that,
// this takes them into `shape`, whose columns must have their values. Throws Error if it is
// damaged.
void read_opensignals_header(std::span<const Line> head, const InputFile& file, Shape& shape);

}  // namespace vitals::table
