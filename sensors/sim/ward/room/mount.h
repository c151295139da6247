#pragma once

#include <array>
#include <string_view>

#include "sensors/sim/ward/room/layout.h"

namespace vitals::sim::ward {

// Above the head of the bed, over it, on the night stand beside it, or on a pole at its foot.
enum class MountKind { wall, ceiling, stand, foot };

inline constexpr std::array all_mounts{MountKind::wall, MountKind::ceiling, MountKind::stand,
                                       MountKind::foot};

constexpr std::string_view to_string(MountKind kind) {
  constexpr std::array<std::string_view, all_mounts.size()> names{"wall", "ceiling", "stand",
                                                                  "foot"};
  return names[static_cast<size_t>(kind)];
}

// The pattern of an antenna or a loudspeaker, alike in all planes.
class Beam {
 public:
  // The full angle between the directions of half power.
  explicit Beam(double width_deg);

  // The amplitude of an echo, out and back, at the angle off the axis that has this cosine.
  double gain(double cosine) const;

 private:
  double exponent_;
};

struct Mount {
  MountKind kind = MountKind::wall;
  Vector place_m = Vector::Zero();
  Vector aim = Vector::UnitY();
  Beam beam{75};

  // Aimed at the chest, as well as an installer does it by eye.
  static Mount draw(MountKind kind, const Layout& layout, Random& random);

  double gain_towards(const Vector& target_m) const {
    return beam.gain(aim.dot((target_m - place_m).normalized()));
  }
};

}  // namespace vitals::sim::ward
