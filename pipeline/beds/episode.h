#pragma once

#include <map>
#include <optional>
#include <string>

#include "pipeline/core/moment.h"
#include "pipeline/core/provenance.h"

// Episodes as values. proto/vitals/v1/episode.proto says what each kind means.
namespace vitals {

enum class EpisodeKind {
  apnea,
  out_of_bed,
  unwatched,
  standby,
  hypopnea,
  periodic_breathing,
  desaturation,
  restless,
  turn,
  asleep,
  breathing_unwatched,
};

struct Episode {
  EpisodeKind kind{};
  WallTime start{};
  std::optional<WallTime> end{};
  Provenance provenance{};
  std::string stay_id{};

  bool operator==(const Episode&) const = default;
};

// Its length is timed by the bed's clock, so that a step of the wall clock does not change it.
struct OpenEpisode {
  Episode episode{};
  Span began_at{};  // in the bed's real time
  Span length{};    // as far as it was seen

  bool operator==(const OpenEpisode&) const = default;
};

using OpenEpisodes = std::map<EpisodeKind, OpenEpisode>;

}  // namespace vitals
