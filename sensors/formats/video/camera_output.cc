#include "sensors/formats/video/camera_output.h"

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/core/frame_formats.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/video/video_input.h"

namespace vitals::video {
namespace {

// Empty unless every cell is a number from 0 to `most`.
std::vector<double> numbers_in(std::string_view text, char separator, double most) {
  table::Cells cells;
  table::split(text, separator, cells);
  std::vector<double> numbers;
  for (const std::string_view cell : cells) {
    numbers.push_back(table::parse_number(cell, DecimalMark::point).value_or(-1));
    if (numbers.back() < 0 || numbers.back() > most) return {};
  }
  return numbers;
}

}  // namespace

void CameraOutput::receive(ByteView output) {
  constexpr size_t longest_line = 500;
  for (const char c : as_text(output)) {
    if (c == '\n') {
      take_line();
      line_.clear();
    } else if (line_.size() < longest_line) {
      line_ += c;
    }
  }
}

// Decoders print remarks of their own, which are passed over.
void CameraOutput::take_line() {
  constexpr double longest_s = 1e9;
  const std::string_view line = line_;
  if (line.starts_with(error_prefix))
    last_error_ = printable(line.substr(error_prefix.size()), 400);
  if (line.starts_with(video_prefix)) {
    const auto facts = numbers_in(line.substr(video_prefix.size()), ' ', longest_s);
    if (facts.size() != 4 || facts[2] == 0) return;
    format_ = camera_format(facts[2]);
    description_ = fmt::format("{} x {} at {:.4g} frames/s", facts[0], facts[1], facts[2]);
    duration_s_ = facts[3];
  }
  const auto row = numbers_in(line, ',', longest_s);
  if (!format_ || row.size() != 1 + format_->width || from_seconds(row[0]) <= last_time_) return;
  last_time_ = from_seconds(row[0]);
  frames_.push_back({*last_time_, format_, {row.begin() + 1, row.end()}});
}

std::optional<Frame> CameraOutput::take_frame() {
  if (frames_.empty()) return std::nullopt;
  Frame frame = std::move(frames_.front());
  frames_.pop_front();
  return frame;
}

}  // namespace vitals::video
