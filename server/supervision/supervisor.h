#pragma once

#include <memory>
#include <string>

#include "server/beds/bed_state.h"
#include "server/config/plan.h"
#include "server/supervision/sensor_event.h"

namespace vitals {

// Runs every sensor, each on its own strand of a small pool of threads. Safe from any thread.
class Supervisor {
 public:
  // `on_event` is called on the pool, and must not block.
  explicit Supervisor(SensorEventHandler on_event);
  ~Supervisor();

  void start(const SensorPlan& plan, const SensorMemory& memory);
  // Answered by a Recalled event.
  void recall(const std::string& sensor_id, const SensorMemory& memory);
  // Waits until every device has been left idle. No event follows.
  void stop();

 private:
  struct Pool;
  std::unique_ptr<Pool> pool_;
};

}  // namespace vitals
