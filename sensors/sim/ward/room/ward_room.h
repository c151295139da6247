#pragma once

#include <memory>
#include <vector>

#include "sensors/sim/scene/scatterer.h"
#include "sensors/sim/ward/room/moving_body.h"
#include "sensors/sim/ward/room/ward_script.h"

namespace vitals::sim::ward {

// Plays a script as the scatterers that its sensor sees. Furniture is among them, since people
// shade it and the sensor may move.
class WardRoom {
 public:
  WardRoom(WardScript script, double wavelength_m);

  const WardScript& script() const { return *script_; }
  // Times must not go back. Valid until the next call.
  const std::vector<Scatterer>& scatterers(double time_s);

 private:
  // A way back to the sensor by one more reflection.
  struct Detour {
    Vector via_m;  // a piece of furniture, or the sensor's image in a wall
    bool is_image;
    double gain;
  };

  Mount mount_at(double time_s) const;
  double mattress_lift_m(double time_s) const;
  void place_surfaces(double time_s);
  double transmission(const Vector& viewer_m, const Vector& target_m, const Surface& own) const;
  void add_echoes(const Surface& surface, const Mount& mount);
  void cover(const Cover& cover, double time_s);

  std::shared_ptr<const WardScript> script_;  // the bodies point into it
  double wavelength_m_;
  std::vector<MovingBody> bodies_;  // the patient's is first
  std::vector<Detour> detours_;
  double double_bounce_gain_ = 0;
  std::vector<Surface> surfaces_;
  std::vector<const Surface*> shading_;
  std::vector<Scatterer> scatterers_;
};

}  // namespace vitals::sim::ward
