#pragma once

#include "pipeline/stages/ppg/pleth.h"
#include "pipeline/stages/ppg/pulse_band.h"

namespace vitals {

// Tells a pulse that has gone from one that is only hard to see.
//
//   unseen --beats for 5 s--> present --nothing but noise for 9 s--> lost
//      ^                       |   ^                                  |
//      +-------probe off-------+   +--------beats for 2 to 9 s--------+
//
// A probe that says that it is off leads to `unseen` from `lost` too.
class PulseWatch {
 public:
  // Call once a second, with the beats found in `pleth`. Returns the status that they should have.
  Status update(const Pleth& pleth, const Beats& beats);
  // Whether this probe had a pulse before the graph was made.
  void recall(bool had_pulse);
  // The trace may have a new scale. A lost pulse stays lost.
  void restart();
  // Whether the pulse may have gone, so that no rate should be given.
  bool is_in_doubt() const;

 private:
  enum class State { unseen, present, lost };
  struct Signs {
    bool beating = false;
    bool counted = false;   // and single beats can be told
    bool empty = false;     // far smaller than the pulse was, or mere noise
    bool agitated = false;  // far larger
  };

  Signs look(const Pleth& pleth, const Beats& beats) const;
  bool is_swing(const Beats& beats) const;
  void learn(const Beats& beats);
  bool is_noise(const PulseBand& band) const;
  bool repeats(const PulseBand& band) const;
  void count(const Signs& signs);
  State next_state(const Signs& signs, bool probe_says_on) const;

  State state_ = State::unseen;
  double usual_height_ = 0;  // of this person's beats lately; 0 until it is learnt
  double interval_s_ = 0;
  int beating_s_ = 0;
  int beatless_s_ = 0;
  int empty_s_ = 0;  // less a setback for each second that was not empty
  bool swings_ = false;
  bool ended_in_motion_ = false;
};

}  // namespace vitals
