#pragma once

#include <map>
#include <string>
#include <vector>

#include "clients/ctl/analyze/added_sensor.h"
#include "clients/ctl/analyze/row.h"
#include "pipeline/beds/bed.h"

namespace vitals::analyze {

// Runs a bed over recordings as the daemon would, with nobody acknowledging. It starts empty and
// with the default settings, unless the main recording is evidence and tells of both.
class BedReplay {
 public:
  // Throws Error.
  BedReplay(const Playback& main, const std::string& main_path,
            const std::vector<SensorFile>& added, const WarningHandler& warn);
  BedReplay(const BedReplay&) = delete;
  BedReplay& operator=(const BedReplay&) = delete;

  // Takes the main recording's next reading, and the other sensors' up to the same time.
  Row advance(const Reading& main);
  void finish() const;

  // Whether one of the sensors is of this kind.
  bool has(SensorKind kind) const;
  // A line for each added sensor.
  std::string description() const;

 private:
  Reading combined(FrameTime time) const;

  std::string main_id_;
  std::map<std::string, AddedSensor> added_;  // by id
  std::map<std::string, Reading> latest_;     // of the current second
  AlertIds ids_;
  Bed bed_;
};

}  // namespace vitals::analyze
