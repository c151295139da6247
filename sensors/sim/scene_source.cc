#include <variant>

#include <fmt/format.h>

#include "sensors/core/setting.h"
#include "sensors/core/source_type.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/schema/yaml_file.h"
#include "sensors/formats/x4/radar.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/named_scenes.h"
#include "sensors/sim/scene/uwb_radar.h"
#include "sensors/sim/ward/named_ward_scenes.h"
#include "sensors/sim/ward/ward_scene.h"
#include "sensors/transport/playback/batched_reader.h"
#include "sensors/transport/playback/paced_source.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals::scene_source {
namespace {

struct Plan {
  SensorKind kind = SensorKind::uwb;
  std::variant<sim::Script, sim::ward::WardScript> script;
  double speed = 1;
  std::string description;
};

decltype(Plan::script) script_for(SensorKind kind, sim::SceneRequest request) {
  if (const auto* scene = sim::ward::find_ward_scene(request.name)) {
    sim::ward::check_sees_ward(kind);
    return scene->make_script(request);
  }
  if (!request.distance_m) request.distance_m = sim::usual_distance_m(kind);
  return make_script(request);
}

Plan plan_of(const v1::SceneSource& scene) {
  if (!v1::SensorKind_IsValid(scene.kind())) throw invalid_argument("unknown kind", "scene.kind");
  const SensorKind kind = scene.kind() == v1::SENSOR_KIND_UNSPECIFIED
                              ? SensorKind::uwb
                              : static_cast<SensorKind>(scene.kind() - 1);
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
        .kind = kind,
        .script = script_for(kind, request),
        .speed = scene.has_speed() ? checked_speed(scene.speed()) : 1,
        .description = fmt::format("Simulated scene '{}', seed {}", request.name, request.seed)};
  });
}

SourceTraits check(const v1::SensorConfig& sensor) {
  return {plan_of(sensor.scene()).kind, Provenance::simulation};
}

std::unique_ptr<FrameReader> scene_of(const Plan& plan, const sim::UwbSettings& uwb) {
  if (const auto* ward = std::get_if<sim::ward::WardScript>(&plan.script)) {
    return make_ward_scene(plan.kind, *ward, uwb.format);
  }
  const auto& script = std::get<sim::Script>(plan.script);
  if (plan.kind == SensorKind::uwb) return std::make_unique<sim::UwbScene>(script, uwb);
  return sim::make_scene(plan.kind, script);
}

std::unique_ptr<FrameReader> frames_of(const Plan& plan, const sim::UwbSettings& uwb) {
  auto scene = scene_of(plan, uwb);
  if (plan.kind == SensorKind::uwb || plan.kind == SensorKind::camera) return scene;
  return std::make_unique<BatchedReader>(std::move(scene));
}

std::unique_ptr<Source> make(const v1::SensorConfig& sensor,
                             const boost::asio::any_io_executor& executor) {
  const Plan plan = plan_of(sensor.scene());
  sim::UwbSettings settings;
  if (plan.kind == SensorKind::uwb) {
    settings.format.width = x4::granted_area(x4::Layout::iq, settings.format.range->start_m,
                                             uwb_frames_end_m(uwb_zone_of(sensor)))
                                .bins;
  }
  return make_paced_source(executor, plan.speed, [plan, settings] {
    return Playback{frames_of(plan, settings), {plan.description, Provenance::simulation}};
  });
}

const bool registered = register_source({"scene", check, make});

}  // namespace
}  // namespace vitals::scene_source
