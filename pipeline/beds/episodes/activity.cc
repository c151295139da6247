#include "pipeline/beds/episodes/activity.h"

#include <algorithm>
#include <utility>

namespace vitals {
namespace {

constexpr int half_minute_s = 30;
// In half minutes on either side, and how many of all those must have a stir.
constexpr size_t sleep_reach = 10;
constexpr int stirs_to_wake = 4;
constexpr int stirs_to_stay_awake = 2;
constexpr size_t restless_reach = 4;
constexpr int stirs_while_restless = 4;

// The gasp or the jerk that ends an apnea is part of sleep. Were it taken for waking, the worst
// nights would have no sleep to count events in.
bool ends_a_pause(const RecentSeconds& seconds, SecondNumber at, double ordinary_speed) {
  constexpr int64_t longest_arousal_s = 10;
  constexpr int64_t pause_s = 10;
  constexpr double shallow_share = 0.3;
  for (SecondNumber end = at; end > at - longest_arousal_s; --end) {
    if (seconds[end].is_in_apnea) return true;
    const std::optional<double> speed = seconds.mean_speed({end - pause_s, end});
    if (speed && *speed < shallow_share * ordinary_speed) return true;
  }
  return false;
}

// A belt shows most movements only as a breath that is far too large.
bool stirs(const RecentSeconds& seconds, SecondNumber at, std::optional<double> ordinary_speed) {
  constexpr double times_ordinary = 3;
  if (!ordinary_speed) return seconds[at].is_moving;
  return (seconds[at].is_moving ||
          seconds.mean_speed({at - 1, at + 2}) > times_ordinary * *ordinary_speed) &&
         !ends_a_pause(seconds, at, *ordinary_speed);
}

}  // namespace

void ActivityFinder::judge(SecondNumber at, EpisodeLog& log) {
  const Second& second = log.seconds[at];
  if (filling_.length_s == 0) {
    filling_.from = log.seconds.start_of(at);
    ordinary_speed_ = log.seconds.ordinary_speed();
  }
  filling_.to = second.ends_at;
  ++filling_.length_s;
  if (second.is_in_bed) {
    ++filling_.in_bed_s;
    filling_.watched_s += second.is_breathing_watched || second.is_moving ? 1 : 0;
    filling_.stirring_s += stirs(log.seconds, at, ordinary_speed_) ? 1 : 0;
  }
  follow_turn(at, log);
  if (filling_.length_s == half_minute_s) close_half_minute(log);
}

void ActivityFinder::finish(EpisodeLog& log) {
  if (filling_.length_s > 0) close_half_minute(log);
  while (judged_ < half_minutes_.size()) judge_half_minute(log);
}

double ActivityFinder::stirring_share() const {
  int stirring_s = filling_.stirring_s;
  int length_s = filling_.length_s;
  for (size_t back = 1; back <= std::min(sleep_reach, half_minutes_.size()); ++back) {
    stirring_s += half_minutes_[half_minutes_.size() - back].stirring_s;
    length_s += half_minute_s;
  }
  return static_cast<double>(stirring_s) / std::max(length_s, 1);
}

// Getting into bed or out of it is no turn.
void ActivityFinder::follow_turn(SecondNumber at, EpisodeLog& log) {
  constexpr int64_t margin_s = 30;
  if (log.seconds[at].is_moving) {
    if (!moving_since_) moving_since_ = at;
    return;
  }
  const SecondSpan moved{std::exchange(moving_since_, {}).value_or(at), at};
  if (moved.length() >= shortest_turn_s && log.seconds[moved.start - margin_s].is_in_bed &&
      log.seconds[moved.end + margin_s].is_in_bed) {
    log.news.push_back(log.episode_over(EpisodeKind::turn, moved));
  }
}

void ActivityFinder::close_half_minute(EpisodeLog& log) {
  log.follow(EpisodeKind::breathing_unwatched, filling_.is_in_bed() && !filling_.is_watched(),
             filling_.from, filling_.to);
  half_minutes_.push_back(std::exchange(filling_, {}));
  if (half_minutes_.size() - judged_ > sleep_reach) judge_half_minute(log);
  if (judged_ <= sleep_reach) return;
  half_minutes_.pop_front();
  --judged_;
}

void ActivityFinder::judge_half_minute(EpisodeLog& log) {
  const size_t at = judged_++;
  const auto count_around = [&](size_t reach, auto test) {
    const size_t end = std::min(at + reach + 1, half_minutes_.size());
    return std::count_if(half_minutes_.begin() + static_cast<ptrdiff_t>(at - std::min(at, reach)),
                         half_minutes_.begin() + static_cast<ptrdiff_t>(end), test);
  };
  const auto has_stir = [](const HalfMinute& each) { return each.stirring_s > 0; };
  const auto is_active = [&](const HalfMinute& each) {
    return has_stir(each) || !each.is_in_bed();
  };
  const HalfMinute& own = half_minutes_[at];
  is_awake_ =
      count_around(sleep_reach, is_active) >= (is_awake_ ? stirs_to_stay_awake : stirs_to_wake);
  log.follow(EpisodeKind::asleep, own.is_watched() && !is_awake_, own.from, own.to);
  log.follow(EpisodeKind::restless,
             own.is_in_bed() && count_around(restless_reach, has_stir) >= stirs_while_restless,
             own.from, own.to);
}

}  // namespace vitals
