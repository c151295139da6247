#pragma once

#include <span>
#include <string>
#include <vector>

#include "sensors/formats/recording/recording.h"
#include "sensors/formats/table/text_lines.h"

namespace vitals::table {

struct Column {
  enum class Content { other, numbers, stamps };

  std::string name{};  // with its unit; empty without a header
  Content content = Content::other;
  std::vector<long double> values{};  // those of the first rows that could be read
  std::string unreadable{};           // the first cell that could not, and its line
  double cycle = 0;                   // if it counts samples, and starts again after this many
};

// How a table is written.
struct Shape {
  char separator = ',';
  DecimalMark decimal = DecimalMark::point;
  size_t first_row = 0;  // the index of the first line of data
  std::vector<Column> columns{};
  // Every row is like "12,5" and has been taken as two columns, but might be one number.
  bool might_be_decimal_commas = false;
  // What a device's header says.
  std::optional<double> stated_rate_hz{};
  std::optional<StartTime> stated_start{};
};

// Works out the shape from the first lines. Throws Error if they hold no table, or leave it in
// doubt what the numbers are.
Shape find_shape(std::span<const Line> head, const RecordingOptions& options,
                 const InputFile& file);

}  // namespace vitals::table
