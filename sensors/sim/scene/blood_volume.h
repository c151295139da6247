#pragma once

#include "sensors/sim/scene/physiology.h"

namespace vitals::sim {

// The blood in a patch of skin: a quick rise with each beat and a slow run-off. Breathing moves its
// level, the size of each pulse and the time between beats.
class BloodVolume {
 public:
  struct State {
    double pulse = 0;      // about 1 from foot to peak
    double lung_fill = 0;  // about 0 after breathing out and 1 after breathing in
    double stir = 0;       // how hard the body moves, from 0 to 1
    bool is_there = true;
  };

  explicit BloodVolume(uint64_t seed);

  // Times must not go back.
  State at(const Script& script, double time_s);
  double last_beat_s() const { return heart_.last_beat_s(); }

 private:
  Lungs lungs_;
  Heart heart_;
  double now_s_ = 0;
  double filled_ = 0;
  double mean_ = 0.5;
  State state_;
};

}  // namespace vitals::sim
