#include "sensors/formats/schema/graph_schema.h"

#include <fmt/core.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/formats/schema/yaml_file.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals {
namespace {

using google::protobuf::Value;

// The message's kinds are the pipeline's, after "unspecified".
static_assert(v1::SENSOR_KIND_UWB == static_cast<int>(SensorKind::uwb) + 1 &&
              v1::SensorKind_MAX == static_cast<int>(SensorKind::chest) + 1);

ParameterValue to_parameter(const Value& value) {
  if (value.has_bool_value()) return value.bool_value();
  if (value.has_number_value()) return value.number_value();
  if (value.has_string_value()) return value.string_value();
  if (!value.has_list_value()) {
    throw invalid_argument("give a number, a word, true or false, or a list of numbers");
  }
  std::vector<double> numbers;
  for (const Value& item : value.list_value().values()) {
    if (!item.has_number_value()) throw invalid_argument("a list may hold only numbers");
    numbers.push_back(item.number_value());
  }
  return numbers;
}

RangeSpan to_span(const v1::RangeSpan& span) {
  if (!span.has_near_m() || !span.has_far_m()) throw invalid_argument("give both near_m and far_m");
  if (span.near_m() < span.far_m()) return {span.near_m(), span.far_m()};
  throw invalid_argument(
      fmt::format("near_m ({}) must be less than far_m ({})", span.near_m(), span.far_m()),
      "far_m");
}

GraphSpec chosen_graph(const v1::SensorConfig& sensor, SensorKind kind) {
  return within_field(sensor.has_custom_graph() ? "custom_graph" : "graph", [&] {
    GraphSpec spec = sensor.has_custom_graph()
                         ? to_spec(sensor.custom_graph())
                         : builtin_graph(sensor.has_graph() ? sensor.graph() : to_string(kind));
    if (spec.kind == kind) return spec;
    throw invalid_argument(fmt::format("graph '{}' takes {} frames, but this sensor gives {}",
                                       spec.name, to_string(spec.kind), to_string(kind)));
  });
}

// Traces a field of the finished graph back to the sensor's setting that put it there.
std::string setting_behind(const std::string& field, const GraphSpec& spec,
                           const v1::SensorConfig& sensor) {
  for (size_t i = 0; i < spec.stages.size(); ++i) {
    const std::string prefix = fmt::format("stages[{}].parameters.", i);
    if (!field.starts_with(prefix)) continue;
    std::string path = spec.stages[i].name + "." + field.substr(prefix.size());
    if (sensor.parameters().contains(path)) return "parameters." + path;
    const std::string name = field.substr(prefix.size());
    if (name == graph_wide_parameter && sensor.parameters().contains(name))
      return "parameters." + name;
    if (path == "zone.exclusions_m" && !sensor.exclusions().empty()) return "exclusions";
    if (path.starts_with("zone.") && sensor.has_zone()) return path;
  }
  return sensor.has_custom_graph() ? "custom_graph." + field : "parameters";
}

}  // namespace

Value to_value(const ParameterValue& parameter) {
  Value value;
  if (const auto* flag = std::get_if<bool>(&parameter)) value.set_bool_value(*flag);
  if (const auto* number = std::get_if<double>(&parameter)) value.set_number_value(*number);
  if (const auto* word = std::get_if<std::string>(&parameter)) value.set_string_value(*word);
  if (const auto* numbers = std::get_if<std::vector<double>>(&parameter)) {
    auto& list = *value.mutable_list_value();
    for (const double number : *numbers) list.add_values()->set_number_value(number);
  }
  return value;
}

v1::SensorKind to_message(SensorKind kind) {
  return static_cast<v1::SensorKind>(static_cast<int>(kind) + 1);
}

v1::Graph to_message(const GraphSpec& spec) {
  v1::Graph graph;
  graph.set_name(spec.name);
  graph.set_kind(to_message(spec.kind));
  for (const StageSpec& wanted : spec.stages) {
    v1::Stage& stage = *graph.add_stages();
    stage.set_name(wanted.name);
    stage.set_type(wanted.type);
    stage.mutable_inputs()->insert(wanted.inputs.begin(), wanted.inputs.end());
    for (const auto& [name, value] : wanted.parameters) {
      (*stage.mutable_parameters())[name] = to_value(value);
    }
  }
  return graph;
}

GraphSpec to_spec(const v1::Graph& graph) {
  if (graph.kind() == v1::SENSOR_KIND_UNSPECIFIED || !v1::SensorKind_IsValid(graph.kind())) {
    throw invalid_argument("say which kind of sensor the graph is for, such as 'kind: uwb'",
                           "kind");
  }
  GraphSpec spec{.name = graph.name().empty() ? "custom" : graph.name(),
                 .kind = static_cast<SensorKind>(graph.kind() - 1)};
  for (const v1::Stage& stage : graph.stages()) {
    StageSpec wanted{stage.name(), stage.type(), {stage.inputs().begin(), stage.inputs().end()}};
    for (const auto& setting : stage.parameters()) {
      wanted.parameters[setting.first] =
          within_field(fmt::format("stages[{}].parameters.{}", spec.stages.size(), setting.first),
                       [&] { return to_parameter(setting.second); });
    }
    spec.stages.push_back(std::move(wanted));
  }
  return spec;
}

GraphSpec read_graph_file(const std::filesystem::path& path) {
  v1::Graph message;
  const YamlPlaces places = read_yaml_file(path, message);
  try {
    GraphSpec spec = to_spec(message);
    const Graph checked(spec);
    return spec;
  } catch (const Error& error) {
    throw places.locate(error);
  }
}

GraphSpec graph_of(const v1::SensorConfig& sensor, SensorKind kind) {
  GraphSpec spec = chosen_graph(sensor, kind);
  if (sensor.has_zone()) within_field("zone", [&] { spec.set_zone(to_span(sensor.zone())); });
  std::vector<RangeSpan> exclusions;
  for (const v1::RangeSpan& span : sensor.exclusions()) {
    exclusions.push_back(within_field(fmt::format("exclusions[{}]", exclusions.size()),
                                      [&] { return to_span(span); }));
  }
  if (!exclusions.empty()) within_field("exclusions", [&] { spec.set_exclusions(exclusions); });
  for (const bool is_graph_wide : {true, false}) {
    for (const auto& setting : sensor.parameters()) {
      if ((setting.first == graph_wide_parameter) != is_graph_wide) continue;
      within_field("parameters." + setting.first,
                   [&] { spec.set_parameter(setting.first, to_parameter(setting.second)); });
    }
  }
  try {
    const Graph checked(spec);
  } catch (const Error& error) {
    throw Error(error.kind(), error.what(), setting_behind(error.field(), spec, sensor));
  }
  return spec;
}

double uwb_frames_end_m(RangeSpan zone) {
  constexpr double margin_m = 0.8;
  constexpr double usual_end_m = 3;
  return std::max(zone.far_m, std::min(zone.far_m + margin_m, usual_end_m));
}

RangeSpan uwb_zone_of(const v1::SensorConfig& sensor) {
  RangeSpan zone{.near_m = 0.35, .far_m = 3};
  const GraphSpec graph = graph_of(sensor, SensorKind::uwb);
  for (const StageSpec& stage : graph.stages) {
    if (stage.name != "zone") continue;
    const auto read = [&](const std::string& name, double& bound_m) {
      const auto found = stage.parameters.find(name);
      if (found == stage.parameters.end()) return;
      if (const auto* number = std::get_if<double>(&found->second)) bound_m = *number;
    };
    read("near_m", zone.near_m);
    read("far_m", zone.far_m);
  }
  return zone;
}

}  // namespace vitals
