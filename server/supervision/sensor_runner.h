#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/beds/bed_state.h"
#include "server/supervision/sensor_event.h"

namespace vitals {

// Takes one sensor's frames through its graph, and contains the graph's failures. Use it from one
// thread at a time.
class SensorRunner {
 public:
  SensorRunner(std::string sensor_id, GraphSpec spec, SensorMemory memory,
               SensorEventHandler on_event);

  void on_connected(const std::string& description, v1::Provenance provenance, Moment now);
  void on_frame(const Frame& frame, Moment now);
  void on_failed(const std::string& problem, Moment now);
  void recall(const SensorMemory& memory, Moment now);

 private:
  bool is_stuck(const Frame& frame, Moment now);
  void push(const Frame& frame, Moment now);
  void report(decltype(SensorEvent::what) what, Moment now);

  std::string sensor_id_;
  GraphSpec spec_;
  SensorMemory memory_;
  SensorEventHandler on_event_;
  std::optional<Graph> graph_;  // built at the first frame, and again after it has thrown
  SteadyTime retry_time_{};
  Span retry_delay_{};
  SensorWork work_;
  std::vector<float> last_values_;
  FrameTime last_change_{};
  bool stuck_ = false;
};

}  // namespace vitals
