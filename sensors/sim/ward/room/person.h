#pragma once

#include <vector>

#include "sensors/sim/scene/script.h"
#include "sensors/sim/ward/room/ellipsoid.h"

namespace vitals::sim::ward {

// The defaults are those of someone who stands.
struct Pose {
  Vector hips_m = Vector::Zero();
  double heading_deg = 0;  // from y towards x: where the face points, or the feet when lying
  double recline_deg = 0;  // 90 is on the back, and below 0 is bent forward
  double roll_deg = 0;     // about the spine; 180 is face down
  double thigh_deg = 0;    // forward from straight down
  double shin_deg = 0;
  double reach = 0;      // the arms are at the sides at 0, and stretched forward at 1
  double sway_m = 0;     // of the upper body
  double gesture_m = 0;  // of the arms
};

// From the pose before to this one.
struct Move : Span {
  Pose to{};
  double stir_m = 0;  // how far the parts stray from the straight way
  bool is_walk = false;
};

// A movement that ends where it began.
struct Shake : Span {
  enum class Of { arm, leg, trunk, everything };
  Of of = Of::arm;
  double size_m = 0;
  double rate_hz = 0;  // 0 if it has no rhythm
};

// The airway is closed: the belly rises as the chest is drawn in, and the effort grows.
struct Obstruction : Span {};

// The events of each list are in order of time and do not overlap.
struct Person {
  Script physiology{};       // its seed, sleeper, pauses and spells
  double size = 1;           // as a factor of a person 1.75 m tall
  double chest_share = 0.8;  // of the depth of a breath
  double belly_share = 1;
  Pose first_pose{};
  std::vector<Move> moves{};
  std::vector<Shake> shakes{};
  std::vector<Obstruction> obstructions{};

  const Pose& last_pose() const { return moves.empty() ? first_pose : moves.back().to; }
  Pose pose_at(double time_s) const;
  std::optional<Move> move_at(double time_s) const { return physiology.current(moves, time_s); }
  std::optional<Shake> shake_at(double time_s) const { return physiology.current(shakes, time_s); }
  std::optional<Obstruction> obstruction_at(double time_s) const {
    return physiology.current(obstructions, time_s);
  }
};

}  // namespace vitals::sim::ward
