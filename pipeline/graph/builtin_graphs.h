#pragma once

#include <string_view>
#include <vector>

#include "pipeline/graph/graph_spec.h"

namespace vitals {

const std::vector<GraphSpec>& builtin_graphs();

// A kind's default graph has the kind's name. Throws Error when no graph has this name.
GraphSpec builtin_graph(std::string_view name);

}  // namespace vitals
