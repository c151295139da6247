#pragma once

#include "pipeline/core/profile.h"
#include "pipeline/graph/graph_spec.h"

namespace vitals {

// The graph with its estimators set to look for the rates of this kind of patient. A parameter that
// the graph sets itself stays as it is.
GraphSpec with_bands(GraphSpec graph, Profile profile);

}  // namespace vitals
