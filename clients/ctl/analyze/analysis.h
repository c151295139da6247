#pragma once

#include <iosfwd>
#include <string>

#include "clients/ctl/analyze/replay.h"
#include "clients/ctl/analyze/rows.h"

namespace vitals::analyze {

struct Request : Input {
  bool shows_alerts = false;
  Format format = Format::table;
  std::string plot{};  // empty for none
  bool shows_progress = false;
};

// Writes a row to `out` for each whole second of the recording, and warnings and progress to
// `messages`. Throws Error.
void run(const Request& request, std::ostream& out, std::ostream& messages);

}  // namespace vitals::analyze
