#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/core/profile.h"
#include "pipeline/graph/graph_spec.h"

namespace vitals::analyze {

// The graph as the command line asks for it. Both functions throw Error.
struct GraphChoice {
  std::string name_or_file{};
  std::vector<std::string> settings{};  // "STAGE.PARAM=VALUE"
  std::string zone{};                   // "NEAR:FAR"
  Profile profile = Profile::adult;

  // The named graph, or else the default for `kind`. Empty if there is neither name nor kind.
  std::optional<GraphSpec> find(std::optional<SensorKind> kind) const;
  // Applies the zone, the settings and the profile.
  GraphSpec tuned(GraphSpec graph) const;
};

}  // namespace vitals::analyze
