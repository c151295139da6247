#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <boost/asio/any_io_executor.hpp>

#include "sensors/core/source.h"

namespace boost::asio {
class io_context;
}

namespace vitals::test {

// An event loop that runs only while the test waits, and so needs no locks.
class Loop {
 public:
  Loop();
  ~Loop();

  boost::asio::any_io_executor executor();
  // False if it has not come true in a minute.
  [[nodiscard]] bool run_until(const std::function<bool()>& condition);
  // Returns the number of handlers that ran.
  size_t run_for(std::chrono::milliseconds duration);

 private:
  std::unique_ptr<boost::asio::io_context> io_;
};

// `sensor` is a SensorConfig in Protobuf's text format, here and below.
v1::SensorConfig parse_sensor(const std::string& text);
SourceTraits check(const std::string& sensor);

// A started source, and all that it has reported.
class SourceRun {
 public:
  SourceRun(Loop& loop, const std::string& sensor);
  ~SourceRun();

  // Waits for `count` more frames.
  [[nodiscard]] bool gets_frames(size_t count);
  // Waits for the source to be offline with `text` in its problem.
  [[nodiscard]] bool gets_problem(std::string_view text);
  void stop();

  std::vector<Frame> frames;
  std::vector<DeviceInfo> connections;
  std::vector<std::string> problems;
  bool is_online = false;

 private:
  Loop& loop_;
  std::unique_ptr<Source> source_;
};

}  // namespace vitals::test
