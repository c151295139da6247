#pragma once

#include <optional>
#include <string>
#include <vector>

#include "sensors/sim/scene/script.h"

namespace vitals::sim {

struct NamedScene {
  std::string name;
  std::string summary;
  Script (*write)(uint64_t seed);
};

// Each of them goes on for ever.
const std::vector<NamedScene>& named_scenes();

// A scene as a person asks for it, in the configuration or on a command line.
struct SceneRequest {
  struct Event {
    std::string type;  // one of event_types()
    double start_s = 0;
    std::optional<double> duration_s{};  // default: the type's own, or for ever
  };

  std::string name = "rest";
  uint64_t seed = 0;
  std::optional<double> heart_rate_bpm{};
  std::optional<double> respiration_rate_bpm{};
  std::optional<double> distance_m{};
  std::vector<Event> events{};  // if there are any, they replace the scene's own
};

std::vector<std::string> event_types();

// Throws Error, whose field() is a path such as "events[1].start_s".
Script make_script(const SceneRequest& request);

}  // namespace vitals::sim
