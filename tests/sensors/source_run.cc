#include "tests/sensors/source_run.h"

#include <boost/asio/io_context.hpp>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include "vitals/v1/sensor_config.pb.h"

namespace vitals::test {

using namespace std::chrono_literals;

v1::SensorConfig parse_sensor(const std::string& text) {
  v1::SensorConfig sensor;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &sensor)) << text;
  return sensor;
}

Loop::Loop() : io_(std::make_unique<boost::asio::io_context>()) {}

Loop::~Loop() = default;

boost::asio::any_io_executor Loop::executor() { return io_->get_executor(); }

bool Loop::run_until(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + 60s;
  while (!condition()) {
    io_->restart();
    io_->run_one_for(20ms);
    if (io_->stopped() || std::chrono::steady_clock::now() > deadline) return condition();
  }
  return true;
}

size_t Loop::run_for(std::chrono::milliseconds duration) {
  io_->restart();
  return io_->run_for(duration);
}

SourceTraits check(const std::string& sensor) { return check_source(parse_sensor(sensor)); }

SourceRun::SourceRun(Loop& loop, const std::string& sensor)
    : loop_(loop), source_(make_source(parse_sensor(sensor), loop.executor())) {
  source_->start({.on_online =
                      [this](const DeviceInfo& info) {
                        is_online = true;
                        connections.push_back(info);
                      },
                  .on_frame =
                      [this](const Frame& frame) {
                        EXPECT_TRUE(is_online);
                        EXPECT_TRUE(frames.empty() || frame.time > frames.back().time);
                        frames.push_back(frame);
                      },
                  .on_offline =
                      [this](const std::string& problem) {
                        is_online = false;
                        problems.push_back(problem);
                      }});
}

SourceRun::~SourceRun() { stop(); }

bool SourceRun::gets_frames(size_t count) {
  return loop_.run_until([this, total = frames.size() + count] { return frames.size() >= total; });
}

bool SourceRun::gets_problem(std::string_view text) {
  return loop_.run_until([&] {
    return !is_online && !problems.empty() && problems.back().find(text) != std::string::npos;
  });
}

void SourceRun::stop() {
  if (!source_) return;
  bool is_done = false;
  source_->stop([&] { is_done = true; });
  EXPECT_TRUE(loop_.run_until([&] { return is_done; }));
  source_.reset();
}

}  // namespace vitals::test
