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

// Writes a row to `out`, unless it is null, for each whole second of the recording. Throws Error.
Result write_rows(const Request& request, std::ostream* out, const WarningHandler& warn,
                  const ProgressHandler& on_progress);

// Such as "Analysing:  40 %, at 3:12:00".
std::string progress_line(const Recording& recording);

// As write_rows(), with warnings and progress going to `messages`.
void run(const Request& request, std::ostream& out, std::ostream& messages);

}  // namespace vitals::analyze
