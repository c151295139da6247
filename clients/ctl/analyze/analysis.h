#pragma once

#include <iosfwd>
#include <string>

#include "clients/ctl/analyze/graph_choice.h"
#include "clients/ctl/analyze/rows.h"
#include "sensors/formats/recording/recording.h"

namespace vitals::analyze {

struct Request {
  std::string path{};
  RecordingOptions recording{};
  GraphChoice graph{};
  Format format = Format::table;
  std::string plot{};  // empty for none
  bool shows_progress = false;
};

// Writes a row to `out` for each whole second of the recording, and warnings and progress to
// `messages`. Throws Error.
void run(const Request& request, std::ostream& out, std::ostream& messages);

}  // namespace vitals::analyze
