#pragma once

#include <span>

#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/text_lines.h"

// The punctuation of a table, told from its rows.
namespace vitals::table {

struct Separator {
  char character = ' ';
  bool in_doubt = false;  // see Shape::might_be_decimal_commas
};

// `rows` are lines of data, and `above` is the nearest line of words above them, if any.
Separator find_separator(std::span<const std::string_view> rows, std::string_view above,
                         const RecordingOptions& options);

// Throws Error if the numbers could be read either way, as "1,234" can.
DecimalMark find_decimal_mark(std::span<const Cells> rows, const RecordingOptions& options,
                              const InputFile& file);

}  // namespace vitals::table
