#pragma once

#include <vector>

#include "pipeline/beds/episodes/hypopneas.h"
#include "pipeline/beds/episodes/periodic_breathing.h"

namespace vitals {

// Finds hypopneas and periodic breathing, and gives each apnea and hypopnea its wave and the fall
// of the saturation that followed.
class BreathingEventFinder {
 public:
  // One that the bed has just ended, and its seconds.
  void note_apnea(const Episode& apnea, SecondSpan span) { apneas_.push_back({apnea, span}); }
  // Call it for each second in turn, with hindsight.
  void judge(SecondNumber at, double stirring_share, EpisodeLog& log);
  void finish(EpisodeLog& log);

 private:
  struct Event {
    Episode episode;
    SecondSpan span;
  };

  void tell(const std::optional<ShallowSpan>& hypopnea, EpisodeLog& log);
  void tell_apneas_until(SecondNumber end, EpisodeLog& log);
  void tell(Event event, EpisodeLog& log);

  std::vector<Event> apneas_;  // that wait for hindsight
  HypopneaChoice hypopneas_;
  PeriodicBreathingFinder periodic_;
};

}  // namespace vitals
