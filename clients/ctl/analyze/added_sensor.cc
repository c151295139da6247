#include "clients/ctl/analyze/added_sensor.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sensors/formats/open_recording.h"
#include "sensors/formats/recording/input_file.h"

namespace vitals::analyze {

AddedSensor::AddedSensor(const SensorFile& file, const Recording& main, WarningHandler warn)
    : path_(file.path), warn_(std::move(warn)) {
  RecordingOptions options = file.recording;
  const std::optional<GraphSpec> named = file.graph.find(options.kind);
  if (named) options.kind = named->kind;
  auto opened = open_recording_or_values(path_, options, warn_);
  if (auto* values = std::get_if<std::unique_ptr<Values>>(&opened)) {
    values_ = std::move(*values);
  } else {
    playback_.emplace(std::move(std::get<0>(opened)), named, file.graph);
  }
  offset_ = offset_from(main.start_time());
}

AddedSensor::AddedSensor(std::unique_ptr<Values> values, std::string path, FrameTime offset,
                         WarningHandler warn)
    : path_(std::move(path)), warn_(std::move(warn)), values_(std::move(values)), offset_(offset) {}

std::optional<AddedSensor> AddedSensor::saturation() const {
  auto values = playback_ ? playback_->recording().saturation() : nullptr;
  if (!values) return std::nullopt;
  return AddedSensor(std::move(values), path_, offset_, warn_);
}

std::optional<Reading> AddedSensor::take_until(FrameTime time) {
  while (waiting_.empty() && !has_ended_) read_more();
  if (waiting_.empty() || waiting_.front().time > time) return std::nullopt;
  Reading reading = std::move(waiting_.front());
  waiting_.pop_front();
  was_heard_ = true;
  return reading;
}

void AddedSensor::finish() const {
  if (values_) values_->finish();
  if (was_heard_) return;
  warn_(about(path_, "none of it lies within the main recording; are both on the same clock?"));
}

std::shared_ptr<const RecordedBed> AddedSensor::bed() const {
  return playback_ ? playback_->recording().bed() : nullptr;
}

std::string AddedSensor::description() const {
  return playback_ ? playback_->description() : values_->description();
}

// Plain seconds beside a file that has none are taken to count from that file's first sample.
FrameTime AddedSensor::offset_from(const std::optional<StartTime>& main) const {
  const auto own = playback_ ? playback_->recording().start_time() : values_->start_time();
  if (!own) return {};
  const bool is_comparable = main && main->is_wall_time == own->is_wall_time;
  if (own->is_wall_time && !is_comparable) {
    warn_(about(path_,
                "it has dates or times of day and the main recording has none, so both are taken "
                "to start together"));
    return {};
  }
  constexpr long double furthest_s = 1e9;
  long double offset_s = own->time_s - (is_comparable ? main->time_s : 0);
  // A time of day is of whichever day brings the two nearest.
  if (own->is_wall_time && !(own->has_date() && main->has_date())) {
    offset_s = std::remainder(offset_s, 86'400.0L);
  }
  return from_seconds(static_cast<double>(std::clamp(offset_s, -furthest_s, furthest_s)));
}

void AddedSensor::read_more() {
  const auto keep = [&](Reading reading) {
    if (reading == Reading::offline(reading.time)) return;
    reading.time += offset_;
    if (reading.time >= FrameTime()) waiting_.push_back(std::move(reading));
  };
  if (playback_) {
    has_ended_ = !playback_->step(keep);
  } else if (auto reading = values_->next()) {
    keep(std::move(*reading));
  } else {
    has_ended_ = true;
  }
}

}  // namespace vitals::analyze
