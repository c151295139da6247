#pragma once

#include <string>
#include <vector>

#include "pipeline/beds/night/night.h"

namespace vitals {

// A reason to look at a patient in the morning.
struct Concern {
  AlertPriority priority{};
  std::string text{};
};

// The most worrying first. `alerts` has the priority and the title of each alert that is one.
std::vector<Concern> concerns_of(const NightFigures& night,
                                 const std::vector<NightFigures>& earlier,
                                 const std::vector<Concern>& alerts);

// A patient may be admitted only in the morning. The report then leaves out most of their night,
// and must not hide what happened in it.
std::optional<Concern> concern_before_admission(const NightRecord& before);

}  // namespace vitals
