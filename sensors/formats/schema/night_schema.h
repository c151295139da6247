#pragma once

#include <string>
#include <vector>

#include "pipeline/beds/night/night_record.h"
#include "vitals/v1/report.pb.h"

namespace vitals {

// All that a report is made from.
struct NightSources {
  NightRecord night{};
  std::vector<std::pair<std::string, NightRecord>> earlier{};  // after their dates, oldest first
  std::vector<v1::Alert> alerts{};                             // oldest first
  NightRecord before_admission{};  // the same night in the same bed, with no stay
  bool keeps_waves = false;
};

// It leaves to the caller whose night it is, and what the clocks said.
v1::NightReport report_of(const NightSources& sources);

}  // namespace vitals
