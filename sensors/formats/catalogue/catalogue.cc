#include "sensors/formats/catalogue/catalogue.h"

#include <fmt/core.h>

#include "pipeline/graph/graph.h"
#include "sensors/formats/schema/graph_schema.h"

namespace vitals {
namespace {

v1::StageType::Port port_message(const PortInfo& info) {
  v1::StageType::Port port;
  port.set_name(std::string(info.name));
  port.set_type(std::string(info.type));
  port.set_help(std::string(info.help));
  port.set_is_optional(info.optional);
  return port;
}

v1::StageType::Parameter parameter_message(const ParameterInfo& info) {
  v1::StageType::Parameter parameter;
  parameter.set_name(std::string(info.name));
  parameter.set_unit(std::string(info.unit));
  parameter.set_help(std::string(info.help));
  parameter.set_allowed_values(allowed_values(info));
  const auto& initial = *parameter.mutable_default_value() = to_value(info.initial);
  if (initial.has_number_value() || initial.has_list_value()) {
    parameter.set_min(info.min);
    parameter.set_max(info.max);
  }
  return parameter;
}

// The names in a checked graph need no escaping. Mermaid's ids are prefixed, as "end" is a keyword.
void draw(const GraphSpec& spec, v1::SensorGraph& graph) {
  std::string mermaid = "flowchart TD\n  s_source([source])\n";
  std::string dot = "digraph {\n  node [shape=box];\n  \"source\" [shape=oval];\n";
  for (const StageSpec& stage : spec.stages) {
    mermaid += fmt::format("  s_{0}[\"{0}: {1}\"]\n", stage.name, stage.type);
    dot += fmt::format("  \"{0}\" [label=\"{0}: {1}\"];\n", stage.name, stage.type);
    for (const auto& [port, edge] : stage.inputs) {
      const std::string from = edge.substr(0, edge.find('.'));
      const std::string output = edge.substr(from.size() + 1);
      mermaid += fmt::format("  s_{} -->|{}| s_{}\n", from, output, stage.name);
      dot += fmt::format("  \"{}\" -> \"{}\" [label=\"{}\"];\n", from, stage.name, output);
    }
  }
  graph.set_mermaid(mermaid);
  graph.set_dot(dot + "}\n");
}

}  // namespace

v1::StageType describe_stage_type(const StageType& type) {
  v1::StageType message;
  message.set_name(std::string(type.name));
  message.set_help(std::string(type.help));
  const auto stage = type.make();
  for (const auto* port : stage->inputs()) *message.add_inputs() = port_message(port->info());
  for (const auto* port : stage->outputs()) *message.add_outputs() = port_message(port->info());
  for (const auto* slot : stage->parameters()) {
    *message.add_parameters() = parameter_message(slot->info());
  }
  return message;
}

v1::SensorGraph describe_graph(GraphSpec spec) {
  v1::SensorGraph graph;
  for (const std::string& edge : Graph(spec).edges()) graph.add_edges(edge);
  for (StageSpec& wanted : spec.stages) {
    const auto stage = stage_type(wanted.type).make();
    for (const auto* slot : stage->parameters()) {
      wanted.parameters.emplace(slot->info().name, slot->info().initial);
    }
  }
  *graph.mutable_graph() = to_message(spec);
  draw(spec, graph);
  return graph;
}

}  // namespace vitals
