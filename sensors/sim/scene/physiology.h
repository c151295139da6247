#pragma once

#include <deque>

#include "sensors/sim/scene/random.h"
#include "sensors/sim/scene/script.h"

// How far breathing and heartbeat lift the chest. Times must not go back.
namespace vitals::sim {

// Breath by breath: a quick rise, a slower fall and a rest, each of its own length and depth, with
// a sigh now and then. Breaths are fitted so that a scripted pause starts and ends on time.
class Lungs {
 public:
  explicit Lungs(Random random);

  double lift_mm(const Script& script, double time_s);

 private:
  struct Stroke {
    double end_s;
    double to_mm;
  };

  void plan(const Script& script);
  void plan_breath(double period_s, double depth_mm, double rest_share);
  void plan_pause(const Script& script, const Pause& pause);
  void add(double duration_s, double to_mm);

  Random random_;
  double inhale_share_;
  double rest_share_;
  Stroke last_;  // the one that has ended
  std::deque<Stroke> planned_;
  bool is_short_of_air_ = false;  // so the next breath is deeper
};

// Beat by beat, quickening as the lungs fill.
class Heart {
 public:
  explicit Heart(Random random);

  // `lung_fill` is about 0 after breathing out and 1 after breathing in.
  double lift_mm(const Script& script, double time_s, double lung_fill);
  double last_beat_s() const { return beat_.start_s; }

 private:
  void start_beat(const Script& script, double lung_fill);

  Random random_;
  double arrhythmia_;  // the share by which a full breath shortens a beat
  double rebound_;     // the size of the second wave, as the aortic valve closes
  Span beat_;
  double size_mm_ = 0;
};

}  // namespace vitals::sim
