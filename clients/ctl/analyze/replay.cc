#include "clients/ctl/analyze/replay.h"

#include "sensors/formats/open_recording.h"

namespace vitals::analyze {
namespace {

std::unique_ptr<Recording> open_input(const Input& input, const WarningHandler& warn) {
  RecordingOptions options = input.recording;
  if (const std::optional<GraphSpec> named = input.graph.find(options.kind))
    options.kind = named->kind;
  return open_recording(input.path, options, warn);
}

}  // namespace

Replay::Replay(const Input& input, bool runs_bed, const WarningHandler& warn)
    : Replay(open_input(input, warn), input, runs_bed, warn) {}

Replay::Replay(std::unique_ptr<Recording> recording, const Input& input, bool runs_bed,
               const WarningHandler& warn)
    : playback_(std::move(recording), input.graph.find(input.recording.kind), input.graph) {
  if (runs_bed || !input.added.empty()) {
    bed_.emplace(playback_, input.path, input.added, input.graph.profile, warn);
  } else if (auto values = playback_.recording().saturation()) {
    saturation_.emplace(std::move(values), input.path, FrameTime(), warn);
  }
}

void Replay::run(const RowHandler& on_row) {
  while (step(on_row)) {
  }
}

bool Replay::step(const RowHandler& on_row) {
  const bool goes_on = playback_.step([&](const Reading& reading) {
    on_row(bed_ ? bed_->advance(reading) : with_saturation(reading));
  });
  if (!goes_on && bed_) bed_->finish();
  if (!goes_on && saturation_) saturation_->finish();
  return goes_on;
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
