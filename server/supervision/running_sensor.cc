#include "server/supervision/running_sensor.h"

#include <utility>

#include <boost/asio/post.hpp>

namespace vitals {
namespace {

constexpr std::string_view overload_problem =
    "the machine is overloaded, so this sensor rests to keep the others on time; move sensors to "
    "another machine, or stop what else runs on this one";

}  // namespace

RunningSensor::RunningSensor(boost::asio::any_io_executor strand, SensorRunner runner, Span turn)
    : strand_(std::move(strand)), runner_(std::move(runner)), turn_(turn) {}

void RunningSensor::post(std::function<void(RunningSensor&)> task) {
  boost::asio::post(strand_, [self = shared_from_this(), task = std::move(task)] { task(*self); });
}

void RunningSensor::start(const v1::SensorConfig& config) {
  if (state_ != SourceState::open) started_with_ = config;
  is_wanted_ = true;
  settle();
}

void RunningSensor::start_in_turn(const v1::SensorConfig& config) {
  wait_for_turn();
  start(config);
}

void RunningSensor::halt(std::function<void()> done) {
  is_wanted_ = false;
  turn_timer_.cancel();
  awaiting_idle_.push_back(std::move(done));
  settle();
}

void RunningSensor::set_shed(bool is_shed) {
  is_shed_ = is_shed;
  is_shed ? settle() : wait_for_turn();
}

void RunningSensor::wait_for_turn() {
  turn_timer_.after(turn_, [this] { settle(); });
}

void RunningSensor::settle() {
  const bool should_run = is_wanted_ && !is_shed_;
  if (state_ == SourceState::open && !should_run) return close();
  if (state_ != SourceState::closed) return;
  for (const auto& done : std::exchange(awaiting_idle_, {})) done();
  if (should_run && !turn_timer_.is_set()) open();
  if (is_wanted_ && is_shed_) runner_.on_failed(std::string(overload_problem), read_clocks());
}

void RunningSensor::open() {
  runner_.on_new_source();
  try {
    source_ = make_source(started_with_, strand_);
    state_ = SourceState::open;
    source_->start({
        .on_online =
            [this](const DeviceInfo& info) {
              runner_.on_connected(info.description, info.provenance, read_clocks());
            },
        .on_frame = [this](const Frame& frame) { runner_.on_frame(frame, read_clocks()); },
        .on_offline = [this](const std::string& why) { runner_.on_failed(why, read_clocks()); },
    });
    backoff_.reset();
  } catch (const std::exception& error) {
    // Only a source that has started keeps trying by itself.
    turn_timer_.after(backoff_.next(), [this] { settle(); });
    if (state_ == SourceState::open) close();
    runner_.on_failed(error.what(), read_clocks());
  }
}

void RunningSensor::close() {
  state_ = SourceState::closing;
  source_->stop([this] {
    post([](RunningSensor& self) {  // the source is still inside its own handler
      self.source_.reset();
      self.state_ = SourceState::closed;
      self.settle();
    });
  });
}

}  // namespace vitals
