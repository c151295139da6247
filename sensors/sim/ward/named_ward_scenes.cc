#include "sensors/sim/ward/named_ward_scenes.h"

#include <algorithm>
#include <array>
#include <utility>

#include "pipeline/core/error.h"
#include "sensors/sim/ward/events/movements.h"
#include "sensors/sim/ward/events/visits.h"

namespace vitals::sim::ward {
namespace {

void write_visit(ScriptWriter& writer) {
  writer.wait(45);
  nurse_stands_by(writer);
  writer.wait(45);
}

void write_escort(ScriptWriter& writer) {
  writer.wait(45);
  escort_out(writer);
  writer.wait(90);
  escort_in(writer);
  writer.wait(45);
}

}  // namespace

WardScript NamedWardScene::make_script(const SceneRequest& request) const {
  if (request.distance_m) {
    throw invalid_argument("a ward scene places its own sensor; leave this out", "distance_m");
  }
  if (!request.events.empty()) {
    throw invalid_argument("a ward scene has only its own events; leave these out", "events");
  }
  const Sleeper asked = sim::make_script({.heart_rate_bpm = request.heart_rate_bpm,
                                          .respiration_rate_bpm = request.respiration_rate_bpm})
                            .sleeper;
  ScriptWriter writer(request.seed, MountKind::wall, false);
  writer.script().patient.physiology.sleeper = asked;
  constexpr double day_s = 24 * 3600;
  while (writer.now_s() < day_s) write_once(writer);
  return std::move(writer).finish();
}

std::span<const NamedWardScene> named_ward_scenes() {
  static constexpr std::array<NamedWardScene, 2> scenes{{
      {"ward-visit", "a nurse comes in at 45 s and stays a while, about every 3 minutes",
       write_visit},
      {"ward-escort",
       "a nurse comes in at 45 s, walks the patient out and later back, about every 5 minutes",
       write_escort},
  }};
  return scenes;
}

const NamedWardScene* find_ward_scene(std::string_view name) {
  const auto scenes = named_ward_scenes();
  const auto scene = std::ranges::find(scenes, name, &NamedWardScene::name);
  return scene == scenes.end() ? nullptr : &*scene;
}

}  // namespace vitals::sim::ward
