#pragma once

#include <array>
#include <vector>

#include "sensors/sim/scene/physiology.h"
#include "sensors/sim/scene/scatterer.h"

namespace vitals::sim {

// What a person is doing at one moment.
struct Activity {
  double distance_m = 0;     // of the chest
  double visibility = 1;     // falls at the edge of the beam, and through the door
  double turn_progress = 1;  // from the posture before to the present one
  double stir_m = 0;         // how far all parts are thrown about
  double twitch_m = 0;       // likewise, for one limb
  double stride_m = 0;       // how far the limbs swing
};

// A person as a handful of scatterers, each with its own share of breath and heartbeat.
class Body {
 public:
  explicit Body(uint64_t seed);

  // Draws a new posture, which Activity::turn_progress then leads to.
  void change_posture();
  // Appends the body's scatterers. `script` drives its breath and pulse.
  void scatter(const Script& script, double time_s, const Activity& activity,
               std::vector<Scatterer>& scatterers);

 private:
  struct Part {
    double offset_m = 0;
    double strength = 0;
    double chest_share = 0;
    double belly_share = 0;
    double heart_share = 0;
  };
  static constexpr size_t first_limb = 5;
  using Posture = std::array<Part, first_limb + 3>;

  Posture draw_posture();

  Random random_;
  uint64_t wander_seed_;
  Lungs lungs_;
  Heart heart_;
  Posture posture_;
  Posture previous_;
  double belly_mm_ = 0;  // follows the chest with a lag
  double last_s_ = 0;
};

}  // namespace vitals::sim
