#pragma once

#include <span>
#include <string_view>

#include "sensors/sim/scene/named_scenes.h"
#include "sensors/sim/ward/events/script_writer.h"

namespace vitals::sim::ward {

// A room seen from the wall, in which the same events come again and again for a day.
struct NamedWardScene {
  std::string_view name;
  std::string_view summary;
  void (*write_once)(ScriptWriter&);

  // Throws Error, whose field() names the part of the request that is wrong.
  WardScript make_script(const SceneRequest& request) const;
};

std::span<const NamedWardScene> named_ward_scenes();

// Null if there is none of that name.
const NamedWardScene* find_ward_scene(std::string_view name);

}  // namespace vitals::sim::ward
