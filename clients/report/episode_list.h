#pragma once

#include "clients/report/episode_groups.h"

namespace vitals::report {

// HTML: a list of each kind, and for each episode a panel that shows while it is the page's target.
std::string episode_list(const std::vector<EpisodeGroup>& groups, const NightClock& clock);

}  // namespace vitals::report
