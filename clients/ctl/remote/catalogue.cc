#include "sensors/formats/catalogue/catalogue.h"

#include <fmt/format.h>

#include "clients/ctl/remote/configure.h"
#include "clients/ctl/remote/output.h"
#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "sensors/formats/catalogue/named_graph.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/yaml_writer.h"
#include "vitals/v1/config_service.pb.h"

namespace vitals::remote {
namespace {

Row headings(std::initializer_list<const char*> names) {
  Row row;
  for (const char* name : names) row.push_back({name, Tone::heading});
  return row;
}

std::string text_of(const google::protobuf::Value& value) {
  std::string text = to_yaml(value);
  text.pop_back();
  return text;
}

void show_stage(const v1::StageType& type, bool with_ports) {
  show({{{type.name(), Tone::heading}, {type.help()}}});
  Table table;
  const auto add_ports = [&](const auto& ports, const char* direction) {
    for (const v1::StageType::Port& port : ports) {
      table.push_back({{},
                       {port.name()},
                       {port.is_optional() ? "in, optional" : direction},
                       {port.type()},
                       {port.help(), Tone::faint}});
    }
  };
  if (with_ports) {
    add_ports(type.inputs(), "in");
    add_ports(type.outputs(), "out");
  }
  for (const v1::StageType::Parameter& parameter : type.parameters()) {
    table.push_back({{},
                     {parameter.name()},
                     {"= " + text_of(parameter.default_value())},
                     {parameter.allowed_values()},
                     {parameter.help(), Tone::faint}});
  }
  show(table);
}

Table graph_table(const v1::SensorGraph& running) {
  Table table{headings({"STAGE", "TYPE", "EDGES", "PARAMETERS"})};
  for (const v1::Stage& stage : running.graph().stages()) {
    std::vector<std::string> edges;
    for (const std::string& edge : running.edges()) {
      if (edge.starts_with(stage.name() + ".")) edges.push_back(edge);
    }
    std::vector<std::string> settings;
    for (const auto& [name, value] : stage.parameters()) {
      settings.push_back(name + "=" + text_of(value));
    }
    std::ranges::sort(settings);
    table.push_back({{stage.name()},
                     {stage.type()},
                     {fmt::to_string(fmt::join(edges, " "))},
                     {fmt::to_string(fmt::join(settings, " "))}});
  }
  return table;
}

void show_graph(const Session& session, const v1::SensorGraph& graph, const std::string& format) {
  if (session.json) return print(to_json(graph) + '\n');
  if (format == "table") return show(graph_table(graph));
  if (format == "yaml") return print(to_yaml(graph.graph()));
  print(format == "dot" ? graph.dot() : graph.mermaid());
}

std::vector<v1::StageType> own_stage_types() {
  std::vector<v1::StageType> types;
  std::ranges::transform(stage_types(), std::back_inserter(types), describe_stage_type);
  return types;
}

// A daemon may be of another version, or have stages of its own.
std::vector<v1::StageType> daemons_stage_types(const Session& session) {
  try {
    return Client(session.connection)
        .all(v1::ListStageTypesRequest(), &v1::ListStageTypesResponse::stage_types);
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::unavailable) throw;
    fmt::print(stderr, "warning: these are vitalsctl's own stages: {}\n", error.what());
    return own_stage_types();
  }
}

}  // namespace

void stages(const Session& session, const std::string& only, bool asks_daemon) {
  const auto types = asks_daemon ? daemons_stage_types(session) : own_stage_types();
  const auto names = names_of(types, &v1::StageType::name);
  if (!only.empty() && std::ranges::count(names, only) == 0) {
    throw Error(Error::Kind::not_found, unknown_name("stage type", only, names));
  }
  for (const v1::StageType& type : types) {
    if (!only.empty() && type.name() != only) continue;
    session.json ? print(to_json(type) + '\n') : show_stage(type, !only.empty());
  }
}

void graph(const Session& session, const std::string& sensor, const std::string& format) {
  v1::GetSensorGraphRequest request;
  request.set_id(sensor);
  show_graph(session, Client(session.connection).call<v1::SensorGraph>(request), format);
}

void check_graph(const Session& session, const std::string& name_or_file,
                 const std::string& format) {
  show_graph(session, describe_graph(named_graph(name_or_file)), format);
}

void devices(const Session& session) {
  const auto found =
      Client(session.connection).all(v1::ListDevicesRequest(), &v1::ListDevicesResponse::devices);
  Table table{headings({"DEVICE", "KIND", "ALLOWED", "SENSOR", "DESCRIPTION"})};
  for (const v1::Device& device : found) {
    if (session.json) print(to_json(device) + '\n');
    table.push_back({{device.name()},
                     {enum_word(device.kind())},
                     {device.allowed() ? "yes" : "no"},
                     {device.sensor_id()},
                     {device.description()}});
  }
  if (!session.json) show(found.empty() ? Table{{{"No devices."}}} : table);
}

}  // namespace vitals::remote
