#include "clients/ctl/analyze/graph_choice.h"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"
#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/profile_bands.h"
#include "sensors/formats/catalogue/named_graph.h"

namespace vitals::analyze {
namespace {

GraphSpec default_graph(SensorKind kind) {
  if (is_builtin_graph(to_string(kind))) return builtin_graph(to_string(kind));
  std::vector<std::string_view> kinds;
  for (const GraphSpec& graph : builtin_graphs()) {
    if (graph.name == to_string(graph.kind)) kinds.emplace_back(graph.name);
  }
  throw invalid_argument(fmt::format("there is no graph for --kind {}; the kinds with one are {}",
                                     to_string(kind), fmt::join(kinds, ", ")));
}

RangeSpan parse_zone(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon != std::string_view::npos) {
    const ParameterValue near = parse_parameter_value(text.substr(0, colon));
    const ParameterValue far = parse_parameter_value(text.substr(colon + 1));
    const auto* near_m = std::get_if<double>(&near);
    const auto* far_m = std::get_if<double>(&far);
    if (near_m != nullptr && far_m != nullptr && *near_m < *far_m) return {*near_m, *far_m};
  }
  throw invalid_argument(fmt::format(
      "--zone is '{}', but must be NEAR:FAR in metres with the nearer first, such as 0.6:2.5",
      printable(text)));
}

}  // namespace

std::optional<GraphSpec> GraphChoice::find(std::optional<SensorKind> kind) const {
  if (name_or_file.empty()) return kind ? std::optional(default_graph(*kind)) : std::nullopt;
  GraphSpec graph = named_graph(name_or_file);
  if (kind && graph.kind != *kind) {
    throw invalid_argument(
        fmt::format("graph '{}' is for {} recordings, not {}; choose another --graph",
                    printable(graph.name), to_string(graph.kind), to_string(*kind)));
  }
  return graph;
}

GraphSpec GraphChoice::tuned(GraphSpec graph) const {
  if (!zone.empty()) graph.set_zone(parse_zone(zone));
  const auto is_graph_wide = [](std::string_view setting) {
    return setting.substr(0, setting.find('=')) == graph_wide_parameter;
  };
  std::vector<std::string> graph_wide_first;
  std::ranges::copy_if(settings, std::back_inserter(graph_wide_first), is_graph_wide);
  std::ranges::remove_copy_if(settings, std::back_inserter(graph_wide_first), is_graph_wide);
  for (const std::string_view setting : graph_wide_first) {
    const size_t equals = setting.find('=');
    if (equals == std::string_view::npos) {
      throw invalid_argument(
          fmt::format("--set is '{}', but must be STAGE.PARAM=VALUE", printable(setting)));
    }
    graph.set_parameter(setting.substr(0, equals),
                        parse_parameter_value(setting.substr(equals + 1)));
  }
  return with_bands(std::move(graph), profile);
}

}  // namespace vitals::analyze
