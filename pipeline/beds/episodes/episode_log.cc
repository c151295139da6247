#include "pipeline/beds/episodes/episode_log.h"

namespace vitals {

Episode EpisodeLog::episode_over(EpisodeKind kind, SecondSpan span) const {
  return {kind, wall_at(seconds.start_of(span.start)), wall_at(seconds.start_of(span.end)),
          provenance, stay_id};
}

void EpisodeLog::extend(EpisodeKind kind, Span from, Span to) {
  if (!open.contains(kind)) {
    open[kind] = {{kind, wall_at(from), {}, provenance, stay_id}, from};
    news.push_back(open[kind].episode);
  }
  open[kind].length = to - open[kind].began_at;
}

void EpisodeLog::end(EpisodeKind kind, std::optional<SaturationFall> saturation) {
  const auto ending = open.extract(kind);
  if (ending) news.emplace_back(ending.mapped().ended()).saturation = saturation;
}

}  // namespace vitals
