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
  }
}

void Replay::run(const RowHandler& on_row) {
  const Graph::ReadingHandler on_reading = [&](const Reading& reading) {
    on_row(bed_ ? bed_->advance(reading) : Row{reading});
  };
  while (playback_.step(on_reading)) {
  }
  if (bed_) bed_->finish();
}

}  // namespace vitals::analyze
