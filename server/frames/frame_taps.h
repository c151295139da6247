#pragma once

#include <list>

#include "pipeline/graph/graph.h"
#include "server/frames/frame_past.h"
#include "server/frames/frame_queue.h"

namespace vitals {

// Hands one sensor's frames, raw or from an edge, to the queues that want them, for as long as
// their readers keep them alive. Use it on the sensor's strand.
class FrameTaps {
 public:
  // The past is what evidence starts with.
  explicit FrameTaps(bool keeps_past) : keeps_past_(keeps_past) {}

  void round_past(bool rounds) { past_.set_rounding(rounds); }
  // Its edge is filled in for each tap.
  void describe(v1::FrameOrigin origin);
  // `graph` is null while there is none.
  void add(const std::shared_ptr<FrameQueue>& queue, Graph* graph);
  // For a graph that has no taps yet. Ends those whose edge it lacks.
  void attach(Graph& graph);
  // Call it before the graph gets the frame.
  void on_frame(const Frame& frame, Graph* graph, Moment now);
  // Also forgets the past.
  void end_all(const Error& why);

 private:
  struct Tap {
    std::weak_ptr<FrameQueue> queue;
    std::string edge;
    std::shared_ptr<const v1::FrameOrigin> origin{};
    std::optional<Graph::TapId> id{};
    FrameTime until = FrameTime::max();
  };

  void prune(Graph* graph);
  void label(Tap& tap) const;
  void hook(Tap& tap, Graph& graph);

  bool keeps_past_;
  std::shared_ptr<const v1::FrameOrigin> origin_;
  std::list<Tap> taps_;  // the graph's handlers refer to them
  FramePast past_;
  WallTime received_{};
};

}  // namespace vitals
