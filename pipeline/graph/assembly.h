#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pipeline/graph/graph_spec.h"
#include "pipeline/graph/stage.h"

namespace vitals {

struct Node {
  std::string name;
  std::unique_ptr<Stage> stage;
  size_t last_reader = 0;  // the index of the last node that it feeds
};

struct Edge {
  std::string name;  // "STAGE.PORT"
  OutputPort* port = nullptr;
};

// The stages of a graph, set up and wired.
struct Assembly {
  std::vector<Node> nodes;  // the source first, and every other after those that feed it
  std::vector<Edge> edges;
  Output<Frame>* frames = nullptr;
  const Output<Reading>* readings = nullptr;

  // Throws Error when there is no such edge.
  OutputPort& edge(std::string_view name) const;
};

inline constexpr size_t most_stages = 64;

// Checks the whole graph. Throws Error, whose field() is the place in `spec`.
Assembly assemble(const GraphSpec& spec);

// Finds the edges and connects the inputs anew, after nodes were given other stages of their types.
void rewire(Assembly& assembly, const GraphSpec& spec);

}  // namespace vitals
