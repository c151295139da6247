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

// The most worrying first. `alerts` has the priority and the title of each physiological alert.
std::vector<Concern> concerns_of(const NightFigures& night,
                                 const std::vector<NightFigures>& earlier,
                                 const std::vector<Concern>& alerts);

}  // namespace vitals
