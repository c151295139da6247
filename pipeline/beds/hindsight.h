#pragma once

#include <string>

#include "pipeline/beds/bed_event.h"
#include "pipeline/beds/episodes/activity.h"
#include "pipeline/beds/episodes/breathing_events.h"
#include "pipeline/beds/episodes/desaturations.h"

namespace vitals {

// Finds the episodes that are known only by what follows them. No alert depends on them. The
// minutes that it holds are not part of the bed's stored state, which is written every few seconds.
class Hindsight {
 public:
  // Those of its episodes that the bed's state holds while they go on.
  static constexpr std::array lasting_kinds{EpisodeKind::periodic_breathing,
                                            EpisodeKind::desaturation, EpisodeKind::restless,
                                            EpisodeKind::asleep, EpisodeKind::breathing_unwatched};

  // Call it once the bed has taken the reading in, and has followed its other episodes.
  void on_reading(const std::string& sensor_id, const Reading& reading, const BedView& view,
                  BedState& state, BedEvents& events);
  // One that the bed has just ended.
  void on_apnea_ended(const OpenEpisode& apnea);
  // Calls finish() if the sensor that it follows is gone, or the bed has another stay.
  void check_can_go_on(BedState& state, BedEvents& events);
  // Judges what is left with what little has followed it, ends its episodes, and starts anew.
  void finish(BedState& state, BedEvents& events);

 private:
  bool should_follow(const SensorState& other, const BedState& state) const;
  EpisodeLog log_of(BedState& state) const;
  void judge_next(EpisodeLog& log);

  // Sensors measure the chest in units of their own, so it keeps to one.
  std::string sensor_id_;
  std::string stay_id_;
  Provenance provenance_{};
  FrameTime latest_{};
  int64_t blind_s_ = 0;  // for how long that sensor has had no verdict on breathing
  RecentSeconds seconds_;
  SecondNumber judged_ = 0;
  DesaturationFinder desaturations_;
  ActivityFinder activity_;
  BreathingEventFinder breathing_;
};

}  // namespace vitals
