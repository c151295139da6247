#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pipeline/beds/sensor_state.h"
#include "server/frames/frame_taps.h"
#include "server/supervision/sensor_event.h"

namespace vitals {

// Takes one sensor's frames through its graph, and contains the graph's failures. Use it from one
// thread at a time.
class SensorRunner {
 public:
  SensorRunner(std::string sensor_id, GraphSpec spec, SensorMemory memory,
               SensorEventHandler on_event, bool keeps_past = false);

  // With `blank`, the sensor has another bed or another kind: it forgets all, and gives no reading
  // until it has been recalled.
  void reconfigure(GraphSpec spec, bool blank);
  // The next frames come from another source, whose clock starts again.
  void on_new_source();
  // Calls `verdict` once: with nothing at the next frame that passes the graph, or with a failure.
  void on_trial(std::function<void(const std::string& problem)> verdict);
  bool is_delivering() const { return delivering_; }
  void add_tap(const std::shared_ptr<FrameQueue>& queue);
  void round_past(bool rounds) { taps_.round_past(rounds); }
  void end_taps(const Error& why) { taps_.end_all(why); }

  void on_connected(const std::string& description, Provenance provenance, Moment now);
  void on_frame(const Frame& frame, Moment now);
  void on_failed(const std::string& problem, Moment now);
  void recall(const SensorMemory& memory, Moment now);

 private:
  void take(const Frame& frame, Moment now);
  void conclude(const std::string& problem);
  void describe();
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
  bool blank_ = false;
  bool delivering_ = false;
  std::function<void(const std::string&)> verdict_;
  std::optional<SensorEvent::Connected> device_;
  FrameTaps taps_;
  // Frame time keeps rising from one source to the next.
  FrameTime offset_{};
  FrameTime reached_{};
  SteadyTime reached_at_{};
  SteadyTime drained_at_{};  // until then, readings may be of frames that have waited for long
  bool source_is_new_ = false;
};

}  // namespace vitals
