#include "tests/bench/ward/trial.h"

#include <cmath>

#include <fmt/format.h>

#include "sensors/formats/x4/radar.h"
#include "sensors/sim/ward/ward_scene.h"

namespace vitals {

std::optional<RangeSpan> Trial::zone() const {
  if (kind == SensorKind::doppler) return std::nullopt;
  if (chosen_zone) return chosen_zone;
  return RangeSpan{kind == SensorKind::uwb ? 0.35 : 0.2,
                   std::round(100 * script.chest_range_m() + 45) / 100};
}

void Trial::for_each_frame(const std::function<void(const Frame&)>& take) const {
  FrameFormat format = sim::default_uwb_format();
  if (kind == SensorKind::uwb) {
    format.width =
        x4::granted_area(x4::Layout::iq, format.range->start_m, zone()->far_m + beyond_zone_m).bins;
  }
  const auto scene = sim::ward::make_ward_scene(kind, script, format);
  for (auto frame = scene->next(); to_seconds(frame->time) < script.duration_s;
       frame = scene->next()) {
    take(*frame);
  }
}

std::string Trial::description() const {
  std::string text =
      fmt::format("{}, chest at {:.2f} m", to_string(script.mount.kind), script.chest_range_m());
  for (const std::string_view condition : script.conditions) text += fmt::format(", {}", condition);
  return text;
}

std::span<const sim::ward::MountKind> mounts_for(SensorKind kind) {
  using enum sim::ward::MountKind;
  static constexpr std::array near{stand, wall};
  if (kind == SensorKind::uwb) return sim::ward::all_mounts;
  return near;
}

}  // namespace vitals
