#pragma once

#include <future>
#include <memory>
#include <string>

#include "pipeline/beds/sensor_state.h"
#include "server/config/plan.h"
#include "server/frames/frame_queue.h"
#include "server/supervision/sensor_event.h"

namespace vitals {

// Runs every sensor, each on its own strand of a small pool of threads. Safe from any thread.
class Supervisor {
 public:
  // `on_event` is called on the pool, and must not block.
  Supervisor(SensorEventHandler on_event, bool keeps_past);
  ~Supervisor();

  void start(const SensorPlan& plan, const SensorMemory& memory);
  // Answered by a Recalled event.
  void recall(const std::string& sensor_id, const SensorMemory& memory);
  void tap(const std::string& sensor_id, const std::shared_ptr<FrameQueue>& queue);
  // A sensor that is shed leaves its device idle, and is offline for that reason.
  void set_shed(const std::string& sensor_id, bool is_shed);

  // A change takes two steps, so that sensors can exchange devices. The first stops the source if
  // it does not suit the plan, waits for that, and tells whether frames were coming.
  bool prepare(const SensorPlan& plan);
  // The future is empty text once a frame has passed the graph, or else the first failure. For
  // `blank`, see SensorRunner::reconfigure.
  std::future<std::string> change(const SensorPlan& plan, bool blank);
  // These two wait until the device is idle. change() starts a halted sensor again.
  void halt(const std::string& sensor_id);
  void remove(const std::string& sensor_id);

  // Runs the task on the pool, after the work that is waiting there.
  void post(std::function<void()> task);

  // Waits until every device has been left idle. No event follows.
  void stop();

 private:
  struct Pool;
  std::unique_ptr<Pool> pool_;
};

}  // namespace vitals
