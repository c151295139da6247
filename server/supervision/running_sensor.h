#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "sensors/core/source.h"
#include "sensors/transport/io/backoff.h"
#include "sensors/transport/io/timer.h"
#include "server/supervision/sensor_runner.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals {

// Opens and closes one sensor's source, and hands what it delivers to the runner. The source runs
// while it is wanted and not shed. All but post() must be called on the strand.
class RunningSensor : public std::enable_shared_from_this<RunningSensor> {
 public:
  // `turn` is how long it lets others go first, when many start at once.
  RunningSensor(boost::asio::any_io_executor strand, SensorRunner runner, Span turn);

  void post(std::function<void(RunningSensor&)> task);

  // A source that is already running is kept.
  void start(const v1::SensorConfig& config);
  void start_in_turn(const v1::SensorConfig& config);
  // Calls `done` once the device is idle.
  void halt(std::function<void()> done);
  void set_shed(bool is_shed);

  SensorRunner& runner() { return runner_; }
  const v1::SensorConfig& started_with() const { return started_with_; }

 private:
  enum class SourceState { closed, open, closing };

  void wait_for_turn();
  // Takes the next step towards running, or not running, the source.
  void settle();
  void open();
  void close();

  boost::asio::any_io_executor strand_;
  SensorRunner runner_;
  Span turn_;
  Timer turn_timer_{strand_};  // no source is opened while it is set
  Backoff backoff_;
  v1::SensorConfig started_with_;
  std::unique_ptr<Source> source_;
  SourceState state_ = SourceState::closed;
  std::vector<std::function<void()>> awaiting_idle_;
  bool is_wanted_ = false;
  bool is_shed_ = false;
};

}  // namespace vitals
