#include "clients/ctl/analyze/replay.h"

#include "sensors/formats/open_recording.h"

namespace vitals::analyze {
namespace {

Playback open_playback(const Input& input, const WarningHandler& warn) {
  RecordingOptions options = input.recording;
  const std::optional<GraphSpec> named = input.graph.find(options.kind);
  if (named) options.kind = named->kind;
  return {open_recording(input.path, options, warn), named, input.graph};
}

}  // namespace

Replay::Replay(const Input& input, bool runs_bed, const WarningHandler& warn)
    : playback_(open_playback(input, warn)) {
  if (runs_bed || !input.added.empty()) {
    bed_.emplace(playback_, input.path, input.added, input.graph.profile, warn);
  } else if (auto values = playback_.recording().saturation()) {
    saturation_.emplace(std::move(values), input.path, FrameTime(), warn);
  }
}

void Replay::run(const RowHandler& on_row) {
  const Graph::ReadingHandler on_reading = [&](const Reading& reading) {
    on_row(bed_ ? bed_->advance(reading) : with_saturation(reading));
  };
  while (playback_.step(on_reading)) {
  }
  if (bed_) bed_->finish();
  if (saturation_) saturation_->finish();
}

bool Replay::has_added(SensorKind kind) const {
  return bed_ ? bed_->has(kind) : saturation_ && saturation_->kind() == kind;
}

std::string Replay::description() const {
  if (saturation_) return playback_.description() + "\nWith " + saturation_->description();
  return playback_.description() + (bed_ ? bed_->description() : "");
}

Row Replay::with_saturation(const Reading& reading) {
  Row row{reading};
  if (!saturation_) return row;
  while (const auto value = saturation_->take_until(reading.time)) {
    row.reading.pulse.spo2_percent = value->pulse.spo2_percent;
  }
  return row;
}

}  // namespace vitals::analyze
