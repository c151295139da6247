#include "pipeline/graph/builtin_graphs.h"

#include <algorithm>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/graph/paper_graphs.h"

namespace vitals {

namespace {

// Completes a graph whose stages "occupancy" and "chest" reach chest motion in their own way.
GraphSpec with_chest_stages(GraphSpec graph) {
  const std::vector<StageSpec> shared{
      {"apnea", "apnea", {{"motion", "chest.motion"}, {"subject", "occupancy.subject"}}},
      {"breath", "breath_counter", {{"motion", "chest.motion"}, {"breathing", "apnea.state"}}},
      {"breath_wave", "breath_wave", {{"motion", "chest.motion"}, {"breathing", "apnea.state"}}},
      {"pulse",
       "breath_remover",
       {{"motion", "chest.motion"}, {"breath", "breath.rate"}, {"breathing", "apnea.state"}}},
      {"harmonics", "harmonic_evidence", {{"pulse", "pulse.pulse"}}},
      {"heart", "rate_tracker", {{"evidence", "harmonics.evidence"}}},
      {"heart_wave", "pulse_wave", {{"pulse", "pulse.pulse"}}},
      {"report",
       "report",
       {{"heart", "heart.rate"},
        {"breath", "breath.rate"},
        {"subject", "occupancy.subject"},
        {"breathing", "apnea.state"},
        {"breath_wave", "breath_wave.wave"},
        {"heart_wave", "heart_wave.wave"}}}};
  graph.stages.insert(graph.stages.end(), shared.begin(), shared.end());
  return graph;
}

GraphSpec uwb() {
  return with_chest_stages(
      {"uwb",
       SensorKind::uwb,
       {{"clock", "even_clock", {{"frames", "source.frames"}}},
        {"baseband", "uwb_baseband", {{"frames", "clock.frames"}}},
        {"phase", "phase_reference", {{"echoes", "baseband.echoes"}}},
        {"zone", "range_zone", {{"echoes", "phase.echoes"}}},
        {"machines", "machine_canceller", {{"echoes", "zone.echoes"}}},
        {"activity", "range_activity", {{"echoes", "machines.echoes"}}},
        {"walks", "walk_tracker", {{"activity", "activity.activity"}}},
        {"occupancy", "occupancy", {{"activity", "activity.activity"}, {"walks", "walks.walks"}}},
        {"chest",
         "chest_echo",
         {{"echoes", "machines.echoes"}, {"subject", "occupancy.subject"}}}}});
}

GraphSpec chest() {
  return with_chest_stages(
      {"chest",
       SensorKind::chest,
       {{"clock", "even_clock", {{"frames", "source.frames"}}, {{"max_rate_hz", 100.0}}},
        {"activity", "trace_activity", {{"frames", "clock.frames"}}},
        {"occupancy", "occupancy", {{"activity", "activity.activity"}}},
        {"chest", "chest_trace", {{"frames", "clock.frames"}, {"subject", "occupancy.subject"}}}}});
}

}  // namespace

const std::vector<GraphSpec>& builtin_graphs() {
  static const std::vector<GraphSpec> graphs = [] {
    std::vector<GraphSpec> all{uwb(), chest()};
    std::ranges::move(paper_graphs(), std::back_inserter(all));
    return all;
  }();
  return graphs;
}

GraphSpec builtin_graph(std::string_view name) {
  const auto found = std::ranges::find(builtin_graphs(), name, &GraphSpec::name);
  if (found != builtin_graphs().end()) return *found;
  throw invalid_argument(unknown_name("graph", name, names_of(builtin_graphs(), &GraphSpec::name)));
}

}  // namespace vitals
