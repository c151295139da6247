#pragma once

#include <optional>

#include "pipeline/stages/occupancy/signs_of_life.h"

namespace vitals {

// Decides that the person in a bed has left it. All of these must hold:
//  - a walk began at the chest and led away;
//  - the walker was seen to get up, cannot have been a visitor and was followed far enough, or the
//    bed's echo is that of the empty bed again;
//  - the bed's echo has changed, as it must when a body is gone;
//  - nothing stirs there any more, not even a heartbeat.
class DepartureWatch {
 public:
  DepartureWatch() = default;
  // `empty_room` is the echo from before the person came, or has no bins.
  explicit DepartureWatch(dsp::ComplexSignal empty_room) : empty_room_(std::move(empty_room)) {}

  void add(const Walk& walk, double chest_m, double travel_m);
  bool has_left(const SignsOfLife& signs, double chest_m);
  // Echoes from before a break in the signal cannot be compared with those after it.
  void forget_echoes();

 private:
  struct Exit {
    bool in_doubt = false;
    bool got_up = false;
    double quiet_s = 0;
    double breathing_s = 0;
  };

  void watch_rising(const SignsOfLife& signs, BinSpan body);
  bool echo_agrees(const RangeActivity& activity, BinSpan body) const;

  dsp::ComplexSignal empty_room_;
  dsp::ComplexSignal occupied_room_;
  std::optional<Exit> exit_;
  std::optional<FrameTime> counted_walk_;
  std::optional<FrameTime> latest_walk_;
  double nearest_m_ = 0;  // that it has come to the chest
  double moving_s_ = 0;   // in the bed, with no break
  std::optional<FrameTime> last_rising_;
  int visitors_ = 0;
  FrameTime visitor_came_{};
};

}  // namespace vitals
