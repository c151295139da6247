#pragma once

#include "clients/report/episode_groups.h"

namespace vitals::report {

// The whole night as inline SVG, in which each episode links to its panel. The night has a length.
std::string night_picture(const v1::NightReport& report, const std::vector<EpisodeGroup>& groups,
                          const NightClock& clock);

}  // namespace vitals::report
