#pragma once

#include <string>

#include "vitals/v1/report.pb.h"

// A night report, as people and programs read it.
namespace vitals::report {

// One file, with no script and no outside resource, that prints on one page.
std::string to_html(const v1::NightReport& report);
// A summary for a terminal.
std::string to_text(const v1::NightReport& report);
// One object on one line, with no newline. Times that end in `_s` count from the report's start.
std::string to_json(const v1::NightReport& report);
// The episodes, under a row of names.
std::string to_csv(const v1::NightReport& report);

}  // namespace vitals::report
