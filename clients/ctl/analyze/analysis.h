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

struct Result {
  SensorKind kind{};
  Totals totals{};
};

using ProgressHandler = std::function<void(const Recording&)>;

// Writes a row to `out`, unless it is null, for each whole second of the recording. Throws Error.
Result write_rows(const Request& request, std::ostream* out, const WarningHandler& warn,
                  const ProgressHandler& on_progress);

// Likewise, with warnings and progress going to `messages`.
void run(const Request& request, std::ostream& out, std::ostream& messages);

}  // namespace vitals::analyze
