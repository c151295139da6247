#include <algorithm>
#include <cmath>

#include "sensors/formats/schema/yaml_file.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/named_scenes.h"
#include "tests/fuzz/yaml_checks.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals::fuzz::scene_target {
namespace {

sim::SceneRequest request_of(const v1::SceneSource& scene) {
  sim::SceneRequest request{.name = scene.name(), .seed = scene.seed()};
  if (scene.has_heart_rate_bpm()) request.heart_rate_bpm = scene.heart_rate_bpm();
  if (scene.has_respiration_rate_bpm()) request.respiration_rate_bpm = scene.respiration_rate_bpm();
  if (scene.has_distance_m()) request.distance_m = scene.distance_m();
  for (const auto& event : scene.events()) {
    request.events.push_back({event.type(), event.start_s()});
    if (event.has_duration_s()) request.events.back().duration_s = event.duration_s();
  }
  return request;
}

// The target `configuration` only checks a scene, and this one plays its first seconds.
bool parse(ByteView input) {
  v1::SceneSource scene;
  read_yaml_file(scratch_file("scene.yaml", input), scene);
  const auto frames = sim::make_scene(SensorKind::uwb, sim::make_script(request_of(scene)));
  for (int i = 0; i < 50; ++i) {
    const std::optional<Frame> frame = frames->next();
    require(frame && std::ranges::all_of(frame->values, [](float x) { return std::isfinite(x); }),
            "a scene goes on, with finite values");
  }
  return true;
}

Texts seeds() {
  return {"{name: apnea, seed: 3, heart_rate_bpm: 90, respiration_rate_bpm: 20, distance_m: 1}",
          "name: rest\nevents:\n- {type: turn, start_s: 0}\n- {type: away, start_s: 1, duration_s: "
          "1}\n- {type: breath-hold, start_s: 0.5, duration_s: 1}\n- {type: visit, start_s: 0}\n"};
}

Texts words() {
  Texts all = yaml_words(*v1::SceneSource::descriptor());
  std::ranges::copy(sim::event_types(), std::back_inserter(all));
  return all;
}

const bool registered = register_target("scene", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::scene_target
