#pragma once

#include <deque>
#include <optional>
#include <string>

#include "clients/ctl/analyze/playback.h"

namespace vitals::analyze {

// A file as the command line gives it.
struct SensorFile {
  std::string path{};
  RecordingOptions recording{};
  GraphChoice graph{};
};

// A further sensor of the bed, from `--with`: a recording, or a table of values. Its readings come
// on the clock of the main recording. Its functions throw Error.
class AddedSensor {
 public:
  AddedSensor(const SensorFile& file, const Recording& main, WarningHandler warn);
  // Values from the file at `path`, which starts `offset` after the main recording.
  AddedSensor(std::unique_ptr<Values> values, std::string path, FrameTime offset,
              WarningHandler warn);

  // The SpO2 that its file holds beside its signal, as one more sensor.
  std::optional<AddedSensor> saturation() const;

  // The next reading, if it is from no later than `time`.
  std::optional<Reading> take_until(FrameTime time);
  // Warns of what was wrong with the part that was read.
  void finish() const;

  const std::string& path() const { return path_; }
  SensorKind kind() const { return playback_ ? playback_->kind() : SensorKind::ppg; }
  std::shared_ptr<const RecordedBed> bed() const;
  std::string description() const;

 private:
  FrameTime offset_from(const std::optional<StartTime>& main) const;
  void read_more();

  std::string path_;
  WarningHandler warn_;
  std::optional<Playback> playback_;  // one of these two is set
  std::unique_ptr<Values> values_;
  FrameTime offset_{};
  std::deque<Reading> waiting_;
  bool has_ended_ = false;
  bool was_heard_ = false;
};

}  // namespace vitals::analyze
