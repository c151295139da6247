#pragma once

#include <vector>

#include "pipeline/graph/graph_spec.h"

namespace vitals {

// The published methods, and those that their papers compare them with.
std::vector<GraphSpec> paper_graphs();

}  // namespace vitals
