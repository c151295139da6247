#include "clients/ctl/analyze/playback.h"

#include <limits>
#include <utility>

#include <fmt/core.h>

#include "pipeline/core/printable.h"

namespace vitals::analyze {
namespace {

// A graph takes it as lost, but lets time pass up to it.
Frame lost_frame(FrameTime time, const std::shared_ptr<const FrameFormat>& format) {
  return {.time = time,
          .format = format,
          .values = std::vector(format->row_size(), std::numeric_limits<float>::quiet_NaN())};
}

GraphSpec graph_for(const Recording& recording, std::optional<GraphSpec> spec,
                    const GraphChoice& choice) {
  if (!spec) spec = recording.graph();
  if (!spec) spec = choice.find(recording.kind());
  return choice.tuned(*spec);
}

}  // namespace

Playback::Playback(std::unique_ptr<Recording> recording, const std::optional<GraphSpec>& named,
                   const GraphChoice& choice)
    : recording_(std::move(recording)),
      spec_(graph_for(*recording_, named, choice)),
      graph_(spec_) {}

bool Playback::step(const Graph::ReadingHandler& on_reading) {
  const Graph::ReadingHandler pass_on = [&](const Reading& reading) {
    presence_ = reading.presence;
    on_reading(reading);
  };
  const std::optional<Frame> frame = recording_->next();
  recall_recorded_memory();
  if (!frame) {
    const FrameTime past_the_end = recording_->elapsed() + FrameTime(1);
    if (format_) graph_.push(lost_frame(past_the_end, std::exchange(format_, {})), pass_on);
    return false;
  }
  if (!format_ && frame->time > FrameTime()) graph_.push(lost_frame({}, frame->format), pass_on);
  format_ = frame->format;
  graph_.push(*frame, pass_on);
  return true;
}

// As in the daemon, the graph is told what its bed remembers only when it knows otherwise: at its
// start, and after the bed was declared empty.
void Playback::recall_recorded_memory() {
  if (bed_ == recording_->bed()) return;
  bed_ = recording_->bed();
  const SensorStates& sensors = bed_->snapshot.state.sensors;
  const auto own = sensors.find(bed_->sensor_id);
  if (own == sensors.end()) return;
  const Memory& memory = own->second.known.memory;
  // A sensor that was moved remembers an occupancy that its readings do not give.
  const bool knows_it = memory.phase == BedPhase::unseen ? presence_.phase == memory.phase
                                                         : presence_.occupancy == memory.occupancy;
  if (memory != Memory{} && !knows_it) graph_.recall(memory);
}

std::string Playback::description() const {
  return fmt::format("{}; graph {}", recording_->description(), printable(spec_.name));
}

}  // namespace vitals::analyze
