#include "sensors/sim/ward/room/person.h"

#include <algorithm>
#include <cmath>

#include "sensors/sim/scene/random.h"

namespace vitals::sim::ward {

Pose Person::pose_at(double time_s) const {
  const auto next = std::ranges::upper_bound(moves, time_s, {}, &Move::start_s);
  if (next == moves.begin()) return first_pose;
  const Move& move = *(next - 1);
  if (time_s >= move.end_s()) return move.to;

  const Pose& from = next - 1 == moves.begin() ? first_pose : (next - 2)->to;
  const double progress = move.progress(time_s);
  // A walker turns in the first step, and keeps some pace round corners.
  const double turned =
      ease(move.is_walk ? progress * std::max(1.0, move.duration_s / 0.7) : progress);
  const double travelled = move.is_walk ? std::lerp(progress, ease(progress), 0.4) : turned;
  Pose pose{.hips_m = from.hips_m + travelled * (move.to.hips_m - from.hips_m),
            .heading_deg = from.heading_deg +
                           turned * std::remainder(move.to.heading_deg - from.heading_deg, 360)};
  for (double Pose::* field : {&Pose::recline_deg, &Pose::roll_deg, &Pose::thigh_deg,
                               &Pose::shin_deg, &Pose::reach, &Pose::sway_m, &Pose::gesture_m}) {
    pose.*field = std::lerp(from.*field, move.to.*field, turned);
  }
  return pose;
}

}  // namespace vitals::sim::ward
