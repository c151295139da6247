#include "pipeline/beds/episodes/breathing_events.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace vitals {
namespace {

bool holds_apnea(const RecentSeconds& seconds, SecondSpan span) {
  for (SecondNumber at = span.start; at < span.end; ++at) {
    if (seconds[at].is_in_apnea) return true;
  }
  return false;
}

// On one scale throughout, so that shallow breaths look it.
std::vector<KeptWave> waves_around(SecondSpan event, const EpisodeLog& log) {
  constexpr int64_t margin_s = 20;
  const SecondSpan shown{std::max(event.start - margin_s, log.seconds.kept().start),
                         event.end + margin_s};
  float full_scale = std::numeric_limits<float>::min();
  for (SecondNumber at = shown.start; at < shown.end; ++at) {
    for (const float sample : log.seconds[at].chest.value_or(Second::Chest{}).wave) {
      full_scale = std::max(full_scale, std::abs(sample));
    }
  }
  std::vector<KeptWave> waves;
  for (SecondNumber at = shown.start; at < shown.end; ++at) {
    const std::optional<Second::Chest>& chest = log.seconds[at].chest;
    if (!chest) continue;
    if (waves.empty() || !log.seconds[at - 1].chest) {
      waves.push_back({log.wall_at(log.seconds.start_of(at))});
    }
    for (const float sample : chest->wave) {
      waves.back().samples.push_back(static_cast<int8_t>(std::lround(100 * (sample / full_scale))));
    }
  }
  return waves;
}

}  // namespace

void BreathingEventFinder::judge(SecondNumber at, double stirring_share, EpisodeLog& log) {
  for (const ShallowSpan& shallow : shallow_spans_ending(at, log.seconds, stirring_share)) {
    tell(hypopneas_.offer(shallow, hypopnea_score(shallow)), log);
  }
  tell(hypopneas_.pass(at), log);
  // As late as a hypopnea can be, so that the two kinds come in order.
  tell_apneas_until(at - HypopneaChoice::longest_wait_s, log);
  periodic_.pass(at, log);
}

void BreathingEventFinder::finish(EpisodeLog& log) {
  tell(hypopneas_.finish(), log);
  tell_apneas_until(std::numeric_limits<SecondNumber>::max(), log);
}

// An apnea is shallow too, and must not be counted twice.
void BreathingEventFinder::tell(const std::optional<ShallowSpan>& hypopnea, EpisodeLog& log) {
  if (!hypopnea || holds_apnea(log.seconds, hypopnea->span)) return;
  tell_apneas_until(hypopnea->span.end, log);
  Event event{log.episode_over(EpisodeKind::hypopnea, hypopnea->span), hypopnea->span};
  event.episode.depth_share = hypopnea->depth_share;
  tell(std::move(event), log);
}

void BreathingEventFinder::tell_apneas_until(SecondNumber end, EpisodeLog& log) {
  while (!apneas_.empty() && apneas_.front().span.end <= end) {
    tell(std::move(apneas_.front()), log);
    apneas_.erase(apneas_.begin());
  }
}

void BreathingEventFinder::tell(Event event, EpisodeLog& log) {
  event.episode.saturation = log.seconds.fall_after(event.span.end);
  event.episode.waves = waves_around(event.span, log);
  log.news.push_back(std::move(event.episode));
  periodic_.add(event.span, log);
}

}  // namespace vitals
