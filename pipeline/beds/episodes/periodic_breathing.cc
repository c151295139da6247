#include "pipeline/beds/episodes/periodic_breathing.h"

#include <algorithm>
#include <cstdlib>

namespace vitals {
namespace {

constexpr int64_t shortest_cycle_s = 30;
constexpr int64_t longest_cycle_s = 130;

bool swells_and_fades(const RecentSeconds& seconds, SecondSpan breaths, SecondSpan event,
                      bool is_running) {
  // A quarter of a quick cycle holds one breath or less, so a run is not ended by one that is
  // uneven.
  const double most_edge_share = is_running ? 0.9 : 0.65;
  constexpr double most_event_share = 0.45;
  constexpr int64_t shortest_quarter_s = 3;
  const int64_t quarter_s = breaths.length() / 4;
  if (quarter_s < shortest_quarter_s) return false;
  const SecondSpan middle{breaths.start + quarter_s, breaths.end - quarter_s};
  const double crest = seconds.mean_speed(middle).value_or(0);
  const auto is_under = [&](SecondSpan span, double share) {
    return seconds.mean_speed(span).value_or(crest) < share * crest;
  };
  return is_under({breaths.start, middle.start}, most_edge_share) &&
         is_under({middle.end, breaths.end}, most_edge_share) && is_under(event, most_event_share);
}

}  // namespace

void PeriodicBreathingFinder::add(SecondSpan event, EpisodeLog& log) {
  const int64_t cycle_s = last_ ? event.middle() - last_->span.middle() : 0;
  const bool is_cycle = cycle_s >= shortest_cycle_s && cycle_s <= longest_cycle_s &&
                        swells_and_fades(log.seconds, {last_->span.end, event.start}, event,
                                         log.open.contains(EpisodeKind::periodic_breathing));
  const bool is_even = is_cycle && 4 * std::abs(cycle_s - last_cycle_s_) <= last_cycle_s_;
  if (!is_even && last_) run_start_ = last_->start;
  log.follow(EpisodeKind::periodic_breathing, is_even, run_start_, log.seconds.start_of(event.end));
  last_ = {event, log.seconds.start_of(event.start)};
  last_cycle_s_ = is_cycle ? cycle_s : 0;
}

void PeriodicBreathingFinder::pass(SecondNumber at, EpisodeLog& log) {
  if (!last_ || at - last_->span.end <= 2 * longest_cycle_s) return;
  log.end(EpisodeKind::periodic_breathing);
  *this = {};
}

}  // namespace vitals
