#include "pipeline/graph/profile_bands.h"

#include <array>

namespace vitals {
namespace {

// An adult's values are the stages' own defaults.
struct Band {
  std::string_view stage_type;
  std::string_view parameter;
  double child;
  double infant;
};

// No band loses its lower end, since the slow rates of a failing child must still be found.
constexpr auto bands = std::to_array<Band>({
    {"apnea", "max_bpm", 75, 100},
    {"breath_counter", "max_bpm", 90, 100},
    {"breath_counter", "few_bpm", 12, 20},
    // Or fast breaths would be cancelled as a fan.
    {"machine_canceller", "slowest_hz", 1.25, 1.7},
});

}  // namespace

GraphSpec with_bands(GraphSpec graph, Profile profile) {
  if (profile == Profile::adult) return graph;
  for (StageSpec& stage : graph.stages) {
    for (const Band& band : bands) {
      if (stage.type != band.stage_type) continue;
      stage.parameters.emplace(band.parameter,
                               profile == Profile::child ? band.child : band.infant);
    }
  }
  return graph;
}

}  // namespace vitals
