#pragma once

#include <string>
#include <vector>

#include "vitals/v1/report.pb.h"

// A night's alerts in words.
namespace vitals::report {

struct AlertLine {
  v1::AlertPriority priority;
  std::string time;
  std::string title;
  std::string detail;
  std::string length;
  std::string answer;  // how soon, and by whom
  bool is_chosen;
};

struct AlertLines {
  std::string total;             // how many there were, and how they were answered
  std::vector<AlertLine> lines;  // oldest first
  std::string not_chosen;        // such as "3 more: Apnea ×2, Bed exit ×1"; empty if there are none
};

// It chooses `most_chosen`: the most urgent, and among those the slowest to be answered.
AlertLines alert_lines(const v1::NightReport& report, size_t most_chosen);

}  // namespace vitals::report
