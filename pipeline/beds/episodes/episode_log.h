#pragma once

#include <vector>

#include "pipeline/beds/episodes/recent_seconds.h"

namespace vitals {

// Turns spans of recent seconds into episodes of a bed.
struct EpisodeLog {
  const RecentSeconds& seconds;
  OpenEpisodes& open;
  Span real_now{};
  WallTime wall_now{};
  Provenance provenance{};
  std::string stay_id{};
  std::vector<Episode> news{};  // those that have begun or ended, or of which more is known

  WallTime wall_at(Span real) const { return wall_now - (real_now - real); }
  // It is not yet news.
  Episode episode_over(EpisodeKind kind, SecondSpan span) const;

  // For a kind that lasts: begins an episode at `from`, unless one is open, and extends it to `to`.
  // Both are in the bed's real time.
  void extend(EpisodeKind kind, Span from, Span to);
  // Ends it where it was last extended to, if one is open.
  void end(EpisodeKind kind, std::optional<SaturationFall> saturation = {});
  void follow(EpisodeKind kind, bool holds, Span from, Span to) {
    holds ? extend(kind, from, to) : end(kind);
  }
};

}  // namespace vitals
