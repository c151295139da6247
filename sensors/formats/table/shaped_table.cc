#include "sensors/formats/table/shaped_table.h"

#include <fmt/core.h>

#include "pipeline/core/printable.h"

namespace vitals::table {
namespace {

std::vector<Line> read_head(TextLines& lines) {
  constexpr size_t most_lines = 4000;
  constexpr size_t most_bytes = 2'000'000;
  std::vector<Line> head;
  for (size_t bytes = 0; head.size() < most_lines && bytes < most_bytes;) {
    auto line = lines.next();
    if (!line) break;
    bytes += line->text.size();
    head.push_back(std::move(*line));
  }
  return head;
}

}  // namespace

ShapedTable::ShapedTable(InputFile file, const RecordingOptions& options)
    : lines_(std::move(file)),
      head_(read_head(lines_)),
      shape_(find_shape(head_, options, lines_.file())),
      next_in_head_(shape_.first_row) {}

std::optional<Line> ShapedTable::next_line() {
  return next_in_head_ < head_.size() ? head_[next_in_head_++] : lines_.next();
}

void Flaw::report(const InputFile& file, const WarningHandler& warn) const {
  if (count == 0) return;
  warn(file.about(fmt::format("{}: {}; the first is line {}, '{}'", what, count, first.number,
                              printable(first.text))));
}

}  // namespace vitals::table
