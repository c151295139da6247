#include <fmt/format.h>

#include "sensors/paced_source.h"
#include "sensors/schema/yaml_file.h"
#include "sensors/setting.h"
#include "sensors/sim/scene/named_scenes.h"
#include "sensors/sim/scene/uwb_radar.h"
#include "sensors/source_type.h"
#include "sensors/x4m03/protocol/radar.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals {
namespace {

struct Plan {
  sim::Script script;
  double speed = 1;
  std::string description;
};

Plan plan_of(const v1::SceneSource& scene) {
  sim::SceneRequest request{
      .seed = scene.seed(),
      .heart_rate_bpm = if_set(scene.has_heart_rate_bpm(), scene.heart_rate_bpm()),
      .respiration_rate_bpm =
          if_set(scene.has_respiration_rate_bpm(), scene.respiration_rate_bpm()),
      .distance_m = if_set(scene.has_distance_m(), scene.distance_m())};
  if (!scene.name().empty()) request.name = scene.name();
  for (const auto& event : scene.events()) {
    request.events.push_back(
        {event.type(), event.start_s(), if_set(event.has_duration_s(), event.duration_s())});
  }
  return within_field("scene", [&] {
    return Plan{
        .script = make_script(request),
        .speed = scene.has_speed() ? checked_speed(scene.speed()) : 1,
        .description = fmt::format("Simulated scene '{}', seed {}", request.name, request.seed)};
  });
}

SourceTraits check(const v1::SensorConfig& sensor) {
  plan_of(sensor.scene());
  return {SensorKind::uwb, Provenance::simulation};
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  const Plan plan = plan_of(sensor.scene());
  sim::UwbSettings settings;
  settings.format.width =
      x4::granted_area(x4::Layout::iq, settings.format.range->start_m, uwb_zone_of(sensor).far_m)
          .bins;
  return make_paced_source(executor, plan.speed, [plan, settings] {
    return Playback{std::make_unique<sim::UwbScene>(plan.script, settings),
                    {plan.description, Provenance::simulation}};
  });
}

const bool registered = register_source({"scene", check, make});

}  // namespace
}  // namespace vitals
