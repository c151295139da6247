#include "pipeline/graph/builtin_graphs.h"

#include <algorithm>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"

namespace vitals {

const std::vector<GraphSpec>& builtin_graphs() {
  static const std::vector<GraphSpec> graphs{
      {"uwb",
       SensorKind::uwb,
       {{"zone", "range_zone", {{"frames", "source.frames"}}}, {"report", "report"}}},
      {"chest", SensorKind::chest, {{"report", "report"}}}};
  return graphs;
}

GraphSpec builtin_graph(std::string_view name) {
  const auto found = std::ranges::find(builtin_graphs(), name, &GraphSpec::name);
  if (found != builtin_graphs().end()) return *found;
  throw invalid_argument(unknown_name("graph", name, names_of(builtin_graphs(), &GraphSpec::name)));
}

}  // namespace vitals
