#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/core/frame.h"
#include "pipeline/core/reading.h"
#include "pipeline/graph/graph_spec.h"

namespace vitals {

struct StageTiming {
  std::string stage;
  std::chrono::nanoseconds total{};
  uint64_t calls = 0;
};

// A checked, running graph. It is driven by frames alone, so the same frames always give the same
// readings. Use it from one thread at a time.
class Graph {
 public:
  using ReadingHandler = std::function<void(const Reading&)>;
  using TapHandler = std::function<void(const Frame&)>;
  using Clock = std::function<std::chrono::nanoseconds()>;
  enum class TapId : uint64_t {};

  // Checks the whole graph. Throws Error, whose field() is a path such as "stages[2].type".
  explicit Graph(const GraphSpec& spec);
  Graph(Graph&&) noexcept;
  Graph& operator=(Graph&&) noexcept;
  ~Graph();

  // Calls `on_reading` for each whole second of frame time that this frame completes, counted from
  // the first frame. Seconds inside a long gap give Reading::offline. Throws Error when the graph
  // cannot work with the frame's format, or its windows would take over 128 MiB.
  void push(const Frame& frame, const ReadingHandler& on_reading);

  // Carries on from an earlier graph. With a vacant memory, it is an operator's word that the bed
  // is empty. May be called at any time.
  void recall(const Memory& memory);

  // Becomes another graph between two frames. A stage whose name, type, inputs and parameters are
  // the same keeps its state, unless it is fed a signal from a changed one: it is then restarted,
  // as after a gap. New stages start from `memory`. Taps are removed. Throws as the constructor
  // does, and then changes nothing.
  void reconfigure(const GraphSpec& spec, const Memory& memory);

  // Every edge as "STAGE.PORT", starting with the source's.
  std::vector<std::string> edges() const;
  // Throws Error when there is no such edge. An edge without taps costs nothing.
  TapId tap(std::string_view edge, TapHandler handler);
  void untap(TapId id);

  // Stages are timed only once a clock is lent.
  void time_stages_with(Clock clock);
  std::vector<StageTiming> timings() const;

 private:
  class Runner;
  std::unique_ptr<Runner> runner_;
};

}  // namespace vitals
