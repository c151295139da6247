#pragma once

#include <string>

#include "pipeline/graph/graph_spec.h"

namespace vitals {

bool is_builtin_graph(std::string_view name);

// The built-in graph of this name, or else the one in the YAML file at this path. Throws Error.
GraphSpec named_graph(const std::string& name);

}  // namespace vitals
