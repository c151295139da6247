#pragma once

#include "pipeline/beds/episodes/episode_log.h"

namespace vitals {

// Finds falls of the oxygen saturation, each from the last high value until half of it is regained.
class DesaturationFinder {
 public:
  static constexpr double least_fall_points = 3;

  // Call it for each second in turn, once the next has come.
  void judge(SecondNumber at, EpisodeLog& log);
  void finish(EpisodeLog& log);

 private:
  struct Fall {
    double from_percent = 0;
    double lowest_percent = 0;
    SecondNumber lowest_at = 0;
  };

  void look_for_fall(SecondNumber at, double spo2_percent, EpisodeLog& log);
  bool is_over(SecondNumber at, double spo2_percent) const;

  std::optional<Fall> fall_;
  SecondNumber free_from_ = 0;  // the end of the last one
  SecondNumber seen_at_ = 0;
};

}  // namespace vitals
