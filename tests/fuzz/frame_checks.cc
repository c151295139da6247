#include "tests/fuzz/frame_checks.h"

#include <algorithm>
#include <cmath>

#include "pipeline/core/vital_table.h"
#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/formats/open_recording.h"
#include "sensors/formats/sound/sound_recording.h"
#include "sensors/formats/video/video_recording.h"
#include "sensors/sim/scene/any_scene.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz {
namespace {

// Each second gives a reading, and a few bytes can stand for days.
constexpr std::chrono::seconds longest_analysis{60};

void check_reading(const Reading& reading) {
  for (const Vital& vital : {reading.heart_rate_bpm, reading.respiration_rate_bpm,
                             reading.distance_m, reading.motion_level}) {
    require(vital.value.has_value() == (vital.status == Status::ok),
            "a vital has a value or a reason");
    require(std::isfinite(vital.value.value_or(0)), "a vital is finite");
  }
}

}  // namespace

bool is_sound_or_video(const std::filesystem::path& path) {
  InputFile file(path);
  return sound::recognises(file) || video::recognises(file);
}

std::vector<Frame> sample_frames(SensorKind kind, size_t count) {
  const auto scene = sim::make_scene(kind, {});
  std::vector<Frame> frames(count);
  for (Frame& frame : frames) frame = *scene->next();
  return frames;
}

void FrameCheck::operator()(const Frame& frame) {
  const FrameFormat& format = *frame.format;
  require(std::isnormal(format.rate_hz) && format.rate_hz > 0, "a frame has a rate");
  require(format.width > 0 && !frame.values.empty() && frame.values.size() % format.row_size() == 0,
          "a frame has whole rows");
  require(std::ranges::all_of(frame.values, [](float value) { return std::isfinite(value); }),
          "every value is finite");
  require(frame.time >= last_.value_or(FrameTime{}), "times rise from 0");
  last_ = frame.time_of_row(frame.rows() - 1);
}

bool check_values(Values& values) {
  require_printable(values.description());
  std::optional<FrameTime> last;
  while (const auto reading = values.next()) {
    require(reading->time >= last.value_or(FrameTime{}), "times rise from 0");
    last = reading->time;
    for (const VitalDefinition& row : vital_table) {
      const std::optional<double> value = row.of(*reading).value;
      require(!value || (*value > row.possible.low && *value <= row.possible.high),
              "every value is possible");
    }
  }
  values.finish();
  return last.has_value();
}

bool check_recording(const std::filesystem::path& path, const RecordingOptions& options,
                     bool analyses) {
  if (is_sound_or_video(path)) return false;
  const auto recording = open_recording(path, options, require_printable);
  require_printable(recording->description());
  std::optional<Graph> graph;
  if (analyses) {
    graph.emplace(recording->graph().value_or(builtin_graph(to_string(recording->kind()))));
  }
  FrameCheck check;
  while (const auto frame = recording->next()) {
    check(*frame);
    require(recording->elapsed() >= frame->time, "the time elapsed covers every frame");
    require(recording->progress() >= 0 && recording->progress() <= 1, "progress is from 0 to 1");
    if (graph && frame->time_of_row(frame->rows() - 1) < longest_analysis) {
      graph->push(*frame, check_reading);
    }
  }
  require(!recording->next(), "a recording that has ended stays so");
  if (const auto saturation = recording->saturation()) check_values(*saturation);
  return check.has_seen_any();
}

}  // namespace vitals::fuzz
