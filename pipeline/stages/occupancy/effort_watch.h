#pragma once

#include "pipeline/stages/occupancy/breath_pattern.h"
#include "pipeline/stages/occupancy/echo_history.h"

namespace vitals {

// Notices effort against a closed airway. The near and the far half of the body, which rose
// together when the pattern was learnt, then move against each other, ever harder.
// Where chest and belly are equally far from the sensor, each half has both, and nothing shows.
class EffortWatch {
 public:
  // Call once a second, with the pattern and the power of ordinary breaths.
  void update(const EchoHistory& history, double still_s, const BreathPattern& pattern,
              double usual_power);

  // The ordinary pattern must not be forgotten meanwhile.
  bool is_suspected() const;
  bool is_paradoxical() const { return is_paradoxical_; }

 private:
  int opposed_s_ = 0;
  double first_effort_ = 0;
  bool is_paradoxical_ = false;
};

}  // namespace vitals
