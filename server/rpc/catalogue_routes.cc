#include <fmt/core.h>

#include "pipeline/graph/registry.h"
#include "sensors/formats/schema/graph_schema.h"
#include "server/config/allow_list.h"
#include "server/config/devices.h"
#include "server/rpc/backend.h"
#include "server/rpc/paging.h"
#include "server/rpc/routes.h"

// What a configuration can be made of, and what has been made of it.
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

v1::ListStageTypesResponse list_stage_types(const v1::ListStageTypesRequest& request) {
  const Page page("stages", request.page_size(), request.page_token());
  v1::ListStageTypesResponse response;
  for (const StageType& type : stage_types()) {
    if (type.name < page.key()) continue;
    if (!page.has_room(response.stage_types_size(), type.name, response)) break;
    v1::StageType& message = *response.add_stage_types();
    message.set_name(std::string(type.name));
    message.set_help(std::string(type.help));
    const auto stage = type.make();
    for (const auto* port : stage->inputs()) *message.add_inputs() = port_message(port->info());
    for (const auto* port : stage->outputs()) *message.add_outputs() = port_message(port->info());
    for (const auto* slot : stage->parameters()) {
      *message.add_parameters() = parameter_message(slot->info());
    }
  }
  return response;
}

Resource resource_of(const v1::Device& device) {
  if (device.kind() == v1::Device::KIND_AUDIO) return {Resource::Kind::sound, device.name()};
  const bool is_iio = device.kind() == v1::Device::KIND_IIO;
  return {is_iio ? Resource::Kind::iio : Resource::Kind::device, device.name()};
}

v1::ListDevicesResponse list_devices(const Configurator& configurator,
                                     const v1::ListDevicesRequest& request) {
  const Page page("devices", request.page_size(), request.page_token());
  const AllowList allow_list(configurator.file());
  std::map<std::string, std::string> users;
  for (const auto& [id, sensor] : configurator.settings().sensors()) {
    for (const Resource& used : resources_of(sensor)) {
      users[used.name.starts_with('/') ? resolved(used.name) : used.name] = id;
    }
  }
  v1::ListDevicesResponse response;
  for (v1::Device& device : find_devices()) {
    if (device.name() < page.key()) continue;
    if (!page.has_room(response.devices_size(), device.name(), response)) break;
    device.set_allowed(allow_list.permits(resource_of(device)));
    device.set_sensor_id(users[device.name()]);
    *response.add_devices() = device;
  }
  return response;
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

v1::SensorGraph sensor_graph(const Plan& plan, const std::string& id) {
  GraphSpec spec = plan.sensor(id, "id").graph;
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

}  // namespace

void add_catalogue_routes(Routes& routes, const Backend& backend) {
  routes.unary<v1::ListStageTypesRequest>(
      backend.frames_thread, [](auto& request, auto&) { return list_stage_types(request); });
  routes.unary<v1::GetSensorGraphRequest>(backend.frames_thread, [&](auto& request, auto&) {
    return sensor_graph(*backend.configurator.plan(), request.id());
  });
  routes.unary<v1::ListDevicesRequest>(backend.config_thread, [&](auto& request, auto&) {
    return list_devices(backend.configurator, request);
  });
}

}  // namespace vitals
