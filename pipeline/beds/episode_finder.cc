#include "pipeline/beds/episode_finder.h"

#include <algorithm>
#include <array>

#include "pipeline/beds/timing.h"

namespace vitals {
namespace {

struct EpisodeRule {
  EpisodeKind kind;
  bool (*holds)(const BedState&, const BedView&);
  // For how long it has held when it is first noticed.
  Span (*noticed_after)(const BedState&) = [](const BedState&) { return Span{}; };
};

constexpr auto episode_rules = std::to_array<EpisodeRule>({
    {EpisodeKind::apnea, [](const BedState& state, const BedView&) { return state.in_apnea; },
     [](const BedState& state) { return from_seconds(state.pause_s); }},
    {EpisodeKind::out_of_bed,
     [](const BedState& state, const BedView& view) {
       // A probe on a long lead keeps the bed occupied.
       return view.occupancy == Occupancy::vacant ||
              (view.occupancy == Occupancy::occupied && state.exited_at);
     }},
    {EpisodeKind::unwatched,
     [](const BedState&, const BedView& view) { return view.occupancy == Occupancy::unknown; },
     [](const BedState& state) { return state.clock.real - state.updated_at; }},
    {EpisodeKind::standby,
     [](const BedState& state, const BedView&) { return state.care.standby.has_value(); }},
});

// An apnea is as long as a sensor timed it. The breath that ends it is noticed later.
void extend(OpenEpisode& open, const BedState& state, const BedView& view, bool holds) {
  if (open.episode.kind == EpisodeKind::apnea) {
    if (view.breathing.apnea != true) return;
    open.length = std::max(open.length, from_seconds(view.breathing.pause_s));
  }
  const Span length = state.clock.real - open.began_at;
  const bool was_just_seen = length - open.length <= reading_deadline;
  if (holds || was_just_seen) open.length = std::max(open.length, length);
}

void end_episode(EpisodeKind kind, BedState& state, Hindsight& hindsight, BedEvents& events) {
  const auto open = state.episodes.extract(kind);
  if (!open) return;
  events.emplace_back(open.mapped().ended());
  if (kind == EpisodeKind::apnea) hindsight.on_apnea_ended(open.mapped());
}

}  // namespace

void follow_episodes(BedState& state, const BedView& view, Hindsight& hindsight,
                     BedEvents& events) {
  for (const EpisodeRule& rule : episode_rules) {
    const bool holds = rule.holds(state, view);
    const auto open = state.episodes.find(rule.kind);
    const bool was_open = open != state.episodes.end();
    if (was_open) {
      extend(open->second, state, view, holds);
      // Split in two, an apnea would be counted twice.
      const bool is_of_this_stay = open->second.episode.stay_id == state.care.stay_id();
      if (holds && (is_of_this_stay || rule.kind == EpisodeKind::apnea)) continue;
      end_episode(rule.kind, state, hindsight, events);
    }
    if (!holds) continue;
    const Span so_far = was_open ? Span{} : rule.noticed_after(state);
    const Episode episode{
        rule.kind, state.clock.wall - so_far, {}, view.provenance, state.care.stay_id()};
    state.episodes[rule.kind] = {episode, state.clock.real - so_far, so_far};
    events.emplace_back(episode);
  }
  hindsight.check_can_go_on(state, events);
}

void end_episodes(BedState& state, Hindsight& hindsight, BedEvents& events) {
  for (const EpisodeRule& rule : episode_rules) end_episode(rule.kind, state, hindsight, events);
  hindsight.finish(state, events);
}

}  // namespace vitals
