#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "clients/ctl/analyze/added_sensor.h"
#include "clients/ctl/analyze/graph_choice.h"
#include "clients/ctl/analyze/rows.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::analyze {

struct Request {
  std::string path{};
  RecordingOptions recording{};
  GraphChoice graph{};
  std::vector<SensorFile> added{};  // further sensors of the same bed
  bool shows_alerts = false;
  Format format = Format::table;
  std::string plot{};  // empty for none
  bool shows_progress = false;
};

// Writes a row to `out` for each whole second of the recording, and warnings and progress to
// `messages`. Throws Error.
void run(const Request& request, std::ostream& out, std::ostream& messages);

}  // namespace vitals::analyze
