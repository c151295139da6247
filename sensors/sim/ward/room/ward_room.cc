#include "sensors/sim/ward/room/ward_room.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vitals::sim::ward {
namespace {

Vector mirrored(Vector place_m, Eigen::Index axis, double plane_m) {
  place_m[axis] = 2 * plane_m - place_m[axis];
  return place_m;
}

}  // namespace

WardRoom::WardRoom(WardScript script, double wavelength_m)
    : script_(std::make_shared<const WardScript>(std::move(script))), wavelength_m_(wavelength_m) {
  bodies_.emplace_back(script_->patient);
  for (const Person& visitor : script_->visitors) bodies_.emplace_back(visitor);
  if (script_->neighbour) bodies_.emplace_back(*script_->neighbour);

  Random random(script_->seed, Random::Stream::room);
  const Layout& layout = script_->layout;
  const Vector& sensor_m = script_->mount.place_m;
  // The bed is in the way of the floor.
  for (const Vector& image_m : {mirrored(sensor_m, 1, 0), mirrored(sensor_m, 1, layout.length_m),
                                mirrored(sensor_m, 0, layout.open_side * layout.half_width_m),
                                mirrored(sensor_m, 2, layout.height_m)}) {
    // The surface that the sensor hangs on is behind it.
    if ((image_m - sensor_m).norm() > 0.2)
      detours_.push_back({image_m, true, random.uniform(0.2, 0.7)});
  }
  for (const double side : {-1, 1}) {
    const Vector rail_m{side * bed_half_width_m, random.uniform(0.3, 1.9), layout.bed_top_m + 0.2};
    const Vector cupboard_m{side * random.uniform(0.8, 1.6), random.uniform(0.1, 2.5),
                            random.uniform(0.8, 1.7)};
    detours_.push_back({rail_m, false, random.uniform(0.05, 0.3)});
    detours_.push_back({cupboard_m, false, random.uniform(0.1, 0.8)});
  }
  double_bounce_gain_ = random.uniform(0.05, 0.3);
}

const std::vector<Scatterer>& WardRoom::scatterers(double time_s) {
  place_surfaces(time_s);
  const Mount mount = mount_at(time_s);
  scatterers_.clear();
  for (const Surface& surface : surfaces_) {
    if (surface.reflectivity > 0) add_echoes(surface, mount);
  }
  for (const Cover& each : script_->covers) {
    if (each.contains(time_s)) cover(each, time_s);
  }
  return scatterers_;
}

Mount WardRoom::mount_at(double time_s) const {
  Mount mount = script_->mount;
  for (const Knock& knock : script_->knocks) {
    const double done = ease(knock.progress(time_s));
    mount.place_m += done * knock.shift_m;
    mount.aim = (mount.aim + done * (knock.aim - mount.aim)).normalized();
  }
  return mount;
}

double WardRoom::mattress_lift_m(double time_s) const {
  if (!script_->mattress) return 0;
  const AirMattress& mattress = *script_->mattress;
  const double in_cycle_s = std::fmod(time_s, mattress.period_s);
  return mattress.lift_m * (ease(in_cycle_s / mattress.stroke_s) -
                            ease((in_cycle_s - mattress.period_s / 2) / mattress.stroke_s));
}

void WardRoom::place_surfaces(double time_s) {
  surfaces_.clear();
  const double lift_m = mattress_lift_m(time_s);
  for (MovingBody& body : bodies_) {
    Pose pose = body.person().pose_at(time_s);
    if (&body == &bodies_.front()) pose.hips_m.z() += lift_m * ease(pose.thigh_deg / 90);
    const double visibility = script_->layout.visibility(pose.hips_m);
    if (visibility > 0) body.add_surfaces(pose, visibility, time_s, surfaces_);
  }
  for (const Thing& thing : script_->things) {
    Vector place_m = thing.place_at(time_s);
    if (thing.is_bedding) place_m.z() += lift_m;
    thing.add_surfaces(place_m, surfaces_);
  }
  shading_.clear();
  for (const Surface& surface : surfaces_) {
    if (surface.opacity > 0) shading_.push_back(&surface);
  }
}

// The wave bends round all the obstacles at once, so the worst of them decides.
double WardRoom::transmission(const Vector& viewer_m, const Vector& target_m,
                              const Surface& own) const {
  double share = 1;
  for (const Surface* other : shading_) {
    if (other == &own) continue;
    const double shadow = 1 - other->shape.transmission(viewer_m, target_m, wavelength_m_);
    share = std::min(share, 1 - other->opacity * shadow);
  }
  return share;
}

void WardRoom::add_echoes(const Surface& surface, const Mount& mount) {
  const Glint direct = surface.shape.glint_from(mount.place_m);
  const double size = surface.reflectivity * direct.curvature_radius_m / chest_curvature_m;
  const double lit =
      mount.gain_towards(direct.place_m) * transmission(mount.place_m, direct.place_m, surface);
  scatterers_.push_back({direct.range_m, size * lit});
  if (!surface.has_detours) return;

  // Off the body, the wall behind the sensor, and the body again.
  scatterers_.push_back({2 * direct.range_m + 0.05, double_bounce_gain_ * size * size * lit});
  for (const Detour& detour : detours_) {
    const Glint other = surface.shape.glint_from(detour.via_m);
    Vector seen_m = detour.via_m;
    double onward_m = (detour.via_m - mount.place_m).norm();
    if (detour.is_image) {
      // The echo arrives from the body's own image in that wall.
      const Vector normal = (detour.via_m - script_->mount.place_m).normalized();
      const Vector wall_m = (detour.via_m + script_->mount.place_m) / 2;
      seen_m = other.place_m + 2 * normal.dot(wall_m - other.place_m) * normal;
      onward_m = 0;
    }
    // Half of the way is direct. The wave takes it in both directions, which doubles the echo.
    scatterers_.push_back({(direct.range_m + other.range_m + onward_m) / 2,
                           2 * detour.gain * size * std::sqrt(lit * mount.gain_towards(seen_m))});
  }
}

void WardRoom::cover(const Cover& cover, double time_s) {
  const double covered = ease(std::min(time_s - cover.start_s, cover.end_s() - time_s));
  for (Scatterer& scatterer : scatterers_) scatterer.strength *= 1 - 0.995 * covered;
  scatterers_.push_back({0.4 - 0.3 * covered, covered});
}

}  // namespace vitals::sim::ward
