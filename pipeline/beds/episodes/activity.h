#pragma once

#include <deque>

#include "pipeline/beds/episodes/episode_log.h"

namespace vitals {

// Finds turns, restless spells, sleep, and the time in which breathing was not watched. Like a
// wrist actigraph, it goes by the half minutes in which the patient stirs.
class ActivityFinder {
 public:
  // Call it for each second in turn, with hindsight.
  void judge(SecondNumber at, EpisodeLog& log);
  void finish(EpisodeLog& log);

  // How much of the last minutes the patient spent stirring.
  double stirring_share() const;

 private:
  struct HalfMinute {
    Span from{};
    Span to{};
    int length_s = 0;
    int in_bed_s = 0;
    int watched_s = 0;
    int stirring_s = 0;

    bool is_in_bed() const { return 2 * in_bed_s > length_s; }
    bool is_watched() const { return 2 * watched_s > length_s; }
  };

  void follow_turn(SecondNumber at, EpisodeLog& log);
  void close_half_minute(EpisodeLog& log);
  void judge_half_minute(EpisodeLog& log);

  HalfMinute filling_;
  std::deque<HalfMinute> half_minutes_;
  size_t judged_ = 0;  // of those
  bool is_awake_ = false;
  std::optional<double> ordinary_speed_;
  std::optional<SecondNumber> moving_since_;
};

}  // namespace vitals
