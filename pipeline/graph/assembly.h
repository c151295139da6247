#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "pipeline/graph/graph_spec.h"
#include "pipeline/graph/stage.h"

namespace vitals {

inline constexpr size_t most_stages = 64;

// A bit for each node but the source. The lowest stands for the node at index 1.
using NodeSet = uint64_t;

inline size_t first_of(NodeSet nodes) { return std::countr_zero(nodes) + 1; }

struct Node {
  std::string name;
  std::unique_ptr<Stage> stage;
  NodeSet readers = 0;  // of any of its outputs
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

// Checks the whole graph. Throws Error, whose field() is the place in `spec`.
Assembly assemble(const GraphSpec& spec);

// Finds the edges and connects the inputs anew, after nodes were given other stages of their types.
void rewire(Assembly& assembly, const GraphSpec& spec);

}  // namespace vitals
