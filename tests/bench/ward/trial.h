#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "pipeline/graph/graph_spec.h"
#include "sensors/core/frame_reader.h"
#include "sensors/sim/ward/room/ward_script.h"

namespace vitals {

// One simulated ward room, and the sensor that watches it.
struct Trial {
  SensorKind kind = SensorKind::uwb;
  sim::ward::WardScript script{};
  // How far a UWB radar's frames go on past the zone. This is the daemon's default.
  double beyond_zone_m = 0.8;
  std::optional<RangeSpan> chosen_zone{};

  // The chosen one, or else as an installer would set it. A Doppler radar has none.
  std::optional<RangeSpan> zone() const;
  // They end with the script.
  void for_each_frame(const std::function<void(const Frame&)>& take) const;
  // Such as "ceiling, chest at 1.71 m, curtain".
  std::string description() const;
};

// Those from which this kind of sensor reaches the chest.
std::span<const sim::ward::MountKind> mounts_for(SensorKind kind);

}  // namespace vitals
