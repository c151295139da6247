#include "server/frames/frame_taps.h"

namespace vitals {

void FrameTaps::describe(v1::FrameOrigin origin) {
  origin.set_edge(std::string(source_edge));
  origin_ = std::make_shared<const v1::FrameOrigin>(std::move(origin));
  for (Tap& tap : taps_) label(tap);
}

void FrameTaps::add(const std::shared_ptr<FrameQueue>& queue, Graph* graph) {
  prune(graph);  // or they would pile up while the sensor is silent
  Tap& tap = taps_.emplace_back(Tap{queue, queue->options().edge});
  label(tap);
  if (graph != nullptr) hook(tap, *graph);
  if (!queue->options().around_now) return;
  past_.for_each([&](TappedFrame tapped) { queue->offer(std::move(tapped)); });
  if (const auto last = past_.last_time()) tap.until = *last + *queue->options().around_now;
}

void FrameTaps::attach(Graph& graph) {
  for (Tap& tap : taps_) hook(tap, graph);
}

void FrameTaps::on_frame(const Frame& frame, Graph* graph, Moment now) {
  received_ = now.wall;
  if (keeps_past_) past_.add({frame, origin_, received_});
  prune(graph);
  for (Tap& tap : taps_) {
    const auto queue = tap.queue.lock();
    if (!queue || tap.edge != source_edge) continue;
    queue->offer({frame, origin_, received_});
    if (frame.time >= tap.until) queue->end();
  }
}

void FrameTaps::prune(Graph* graph) {
  taps_.remove_if([graph](const Tap& tap) {
    if (!tap.queue.expired()) return false;
    if (tap.id && graph != nullptr) graph->untap(*tap.id);
    return true;
  });
}

void FrameTaps::end_all(const Error& why) {
  for (Tap& tap : taps_) {
    if (const auto queue = std::exchange(tap.queue, {}).lock()) queue->end(why);
  }
  past_.clear();
}

void FrameTaps::label(Tap& tap) const {
  auto origin = std::make_shared<v1::FrameOrigin>(*origin_);
  origin->set_edge(tap.edge);
  tap.origin = std::move(origin);
}

void FrameTaps::hook(Tap& tap, Graph& graph) {
  tap.id.reset();
  if (tap.edge == source_edge) return;  // taken before the graph, which cuts and drops frames
  try {
    tap.id = graph.tap(tap.edge, [this, &tap](const Frame& frame) {
      if (const auto queue = tap.queue.lock()) queue->offer({frame, tap.origin, received_});
    });
  } catch (const Error& error) {
    if (const auto queue = std::exchange(tap.queue, {}).lock()) queue->end(error);
  }
}

}  // namespace vitals
