#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "clients/report/night_clock.h"

namespace vitals::report {

// How a page shows one kind of episode.
struct EpisodeLook {
  v1::EpisodeKind kind;
  std::string_view title;
  std::string_view lane;  // neighbours with the same share a lane of the picture
  std::string_view ink;
  bool has_lane_when_none = false;
  bool has_wave = false;
};

struct PlacedEpisode {
  const v1::NightReport::Entry* entry;
  std::string anchor;  // the id of its panel
  double start_s;
  double end_s;
};

struct EpisodeGroup {
  EpisodeLook look;
  std::vector<PlacedEpisode> episodes;
};

// One for each kind, in the picture's order, and last one for kinds that only a later version
// knows. They point into the report.
std::vector<EpisodeGroup> episode_groups(const v1::NightReport& report, const NightClock& clock);

}  // namespace vitals::report
