#include <algorithm>

#include <fmt/format.h>

#include "sensors/formats/video/camera_output.h"
#include "sensors/formats/video/video_input.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::camera_lines_target {
namespace {

using Rows = std::vector<std::pair<FrameTime, std::vector<float>>>;

Rows rows_in(const std::vector<ByteView>& pieces) {
  video::CameraOutput output;
  FrameCheck check;
  Rows rows;
  for (const ByteView piece : pieces) {
    output.receive(piece);
    while (const auto frame = output.take_frame()) {
      check(*frame);
      rows.emplace_back(frame->time, frame->values);
    }
  }
  if (!rows.empty()) require_printable(output.description());
  if (!output.last_error().empty()) require_printable(output.last_error());
  return rows;
}

bool parse(ByteView input) {
  const Rows rows = rows_in({input});
  require(rows == rows_in(pieces_of(input)), "any split of the bytes gives the same frames");
  return !rows.empty();
}

Texts seeds() {
  std::string text =
      fmt::format("{}640 480 30.0000 12.00\ntime_s,r,g,b,face\n", video::video_prefix);
  for (const Frame& frame : sample_frames(SensorKind::camera, 8)) {
    text += fmt::format("{:.4f},{:g}\n", to_seconds(frame.time), fmt::join(frame.values, ","));
  }
  return {text, fmt::format("{}{}the stream has ended\n", text, video::error_prefix)};
}

Texts words() {
  return with_awkward_numbers(
      {std::string(video::video_prefix), std::string(video::error_prefix), "\n", ",", " "});
}

const bool registered = register_target("camera_lines", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::camera_lines_target
