#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "clients/ctl/analyze/bed_replay.h"

namespace vitals::analyze {

// A recording, and how it is to be read.
struct Input {
  std::string path{};
  RecordingOptions recording{};
  GraphChoice graph{};
  std::vector<SensorFile> added{};  // further sensors of the same bed

  // Throws Error for a mistake that would fail every recording in turn.
  void check() const {
    recording.check();
    graph.find(recording.kind);
  }
};

using ProgressHandler = std::function<void(const Recording&)>;

// Turns a recording into a row for each whole second. Its functions throw Error.
class Replay {
 public:
  using RowHandler = std::function<void(const Row&)>;

  // With further sensors there is a bed in any case.
  Replay(const Input& input, bool runs_bed, const WarningHandler& warn);
  // For a recording that is no file.
  Replay(std::unique_ptr<Recording> recording, const Input& input, bool runs_bed,
         const WarningHandler& warn);
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  // Plays the whole recording.
  void run(const RowHandler& on_row);
  // Plays one more frame, and returns false once there was none.
  bool step(const RowHandler& on_row);

  // Whether a sensor of this kind gives values beside the recording's own signal.
  bool has_added(SensorKind kind) const;
  // How the files were understood, in a line or a few.
  std::string description() const;

  const Playback& playback() const { return playback_; }
  Playback& playback() { return playback_; }
  // Null if the rows are one sensor's.
  const BedReplay* bed() const { return bed_ ? &*bed_ : nullptr; }
  BedReplay* bed() { return bed_ ? &*bed_ : nullptr; }

 private:
  Row with_saturation(const Reading& reading);

  Playback playback_;
  std::optional<BedReplay> bed_;
  std::optional<AddedSensor> saturation_;  // from the same file, where no bed takes it
};

}  // namespace vitals::analyze
