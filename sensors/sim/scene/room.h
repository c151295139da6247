#pragma once

#include <vector>

#include "sensors/sim/scene/body.h"

namespace vitals::sim {

// Plays a script as scatterers, for any sensor that measures range or phase.
class Room {
 public:
  explicit Room(Script script);

  const Script& script() const { return script_; }
  // Walls and furniture.
  const std::vector<Scatterer>& fixtures() const { return fixtures_; }
  // All that can move. Times must not go back. Valid until the next call.
  const std::vector<Scatterer>& movers(double time_s);

 private:
  struct Multipath {
    double extra_m;
    double gain;
  };

  void add_sleeper(double time_s);
  void add_visitor(const Visit& visit, double time_s);
  void add_bedding(double time_s);
  void add_fan(const Fan& fan, double time_s);
  void add_echoes(size_t direct_count);
  // Changes the posture once for each event, and says how far the change has come.
  double follow_change(const Span& change, double time_s);

  Script script_;
  Script visitor_script_;  // only for the visitor's own breath and pulse
  Body sleeper_;
  Body visitor_;
  uint64_t wander_seed_ = 0;
  std::vector<Scatterer> fixtures_;
  std::vector<Multipath> multipaths_;
  std::vector<Scatterer> movers_;
  double change_start_s_ = -for_ever;
  double changes_ = 0;  // so far, counting the one that is going on
  double change_progress_ = 1;
};

}  // namespace vitals::sim
