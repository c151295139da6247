#pragma once

#include <optional>

#include "pipeline/stages/occupancy/echo_history.h"
#include "pipeline/stages/occupancy/signs_of_life.h"

namespace vitals {

// Decides that someone has come to stay: signs of life that last, in one place. Faint ones must
// have a rhythm, unless someone was seen to walk there.
class ArrivalWatch {
 public:
  void add(const Walk& walk, double travel_m);
  // Returns the newcomer's distance once it is sure.
  std::optional<double> update(const SignsOfLife& signs, const EchoHistory& history,
                               double dwell_s);

 private:
  struct Spot {
    double distance_m = 0;
    bool moved = false;      // it began with a movement, whose wake looks like life for a while
    bool walked_in = false;  // so a heartbeat alone, or lasting restlessness, is proof enough
    double alive_s = 0;
  };

  void choose_spot(const SignsOfLife& signs);

  std::optional<Spot> spot_;
  std::optional<Spot> walker_;
};

}  // namespace vitals
