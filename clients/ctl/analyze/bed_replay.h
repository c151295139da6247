#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "clients/ctl/analyze/added_sensor.h"
#include "clients/ctl/analyze/row.h"
#include "pipeline/beds/bed.h"

namespace vitals::analyze {

// Runs a bed over recordings as the daemon would, with nobody acknowledging. It starts empty and
// with the profile's default settings, unless the main recording is evidence. Then it takes up each
// state of the bed that the evidence holds.
class BedReplay {
 public:
  // `main` must outlive it. Throws Error.
  BedReplay(const Playback& main, std::string main_path, const std::vector<SensorFile>& added,
            Profile profile, WarningHandler warn);
  BedReplay(const BedReplay&) = delete;
  BedReplay& operator=(const BedReplay&) = delete;

  // Takes the main recording's next reading, and the other sensors' up to the same time.
  Row advance(const Reading& main);
  void finish() const;
  // Ends the episodes that are still going on.
  BedEvents last_events();

  WallTime wall_time() const { return moment_at(now_).wall; }
  // Whether one of the sensors is of this kind.
  bool has(SensorKind kind) const;
  // A line for where the bed starts from, and one for each added sensor.
  std::string description() const;

 private:
  void add(SensorFile file);
  void join(std::string id, AddedSensor sensor);
  void resume_from(BedSnapshot snapshot);
  Reading combined(FrameTime time) const;
  // Frame time is the only time that there is.
  Moment moment_at(FrameTime time) const { return start_ + time; }

  const Playback& main_;
  std::string main_path_;
  Profile profile_;
  WarningHandler warn_;
  std::shared_ptr<const RecordedBed> recorded_;  // the one that was last taken up
  std::string main_id_;
  std::map<std::string, AddedSensor> added_;  // by id
  std::set<std::string>
      same_bed_;                   // added evidence, which counts only while the bed has its sensor
  std::set<std::string> missing_;  // sensors of the bed for which no file was given
  std::map<std::string, Reading> latest_;  // of the current second
  Moment start_{};
  FrameTime now_{};
  AlertIds ids_;
  Bed bed_{BedState{}, ids_, {}};
};

}  // namespace vitals::analyze
