#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sensors/formats/table/shape.h"

namespace vitals::table {

// A table whose shape has been worked out from its first lines, ready to be read from its first
// row.
class ShapedTable {
 public:
  // Throws as find_shape() does.
  ShapedTable(InputFile file, const RecordingOptions& options);

  const Shape& shape() const { return shape_; }
  const InputFile& file() const { return lines_.file(); }
  // Empty at the end.
  std::optional<Line> next_line();

 private:
  TextLines lines_;
  std::vector<Line> head_;
  Shape shape_;
  size_t next_in_head_;
};

// Lines with the same flaw, for one warning about them all.
struct Flaw {
  std::string_view what;
  uint64_t count = 0;
  Line first{};

  void note(const Line& line) {
    if (count++ == 0) first = line;
  }
  void report(const InputFile& file, const WarningHandler& warn) const;
};

}  // namespace vitals::table
