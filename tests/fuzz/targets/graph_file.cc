#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/registry.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/schema/yaml_writer.h"
#include "tests/fuzz/yaml_checks.h"
#include "vitals/v1/graph.pb.h"

namespace vitals::fuzz::graph_file_target {
namespace {

bool parse(ByteView input) {
  const GraphSpec spec = read_graph_file(scratch_file("graph.yaml", input));
  const v1::Graph message = to_message(spec);
  require(to_spec(message) == spec, "a graph is the same after it has been a message");
  require_round_trip(message);
  return true;
}

Texts seeds() {
  Texts all;
  for (GraphSpec graph : builtin_graphs()) {
    all.push_back(to_yaml(to_message(graph)));
    for (StageSpec& stage : graph.stages) {
      const auto made = stage_type(stage.type).make();
      for (const ParameterSlot* slot : made->parameters()) {
        stage.parameters.emplace(slot->info().name, slot->info().initial);
      }
    }
    all.push_back(to_yaml(to_message(graph)));
  }
  return all;
}

Texts words() {
  Texts all = yaml_words(*v1::Graph::descriptor());
  for (const StageType& type : stage_types()) all.emplace_back(type.name);
  return all;
}

const bool registered = register_target("graph_file", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::graph_file_target
