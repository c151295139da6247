#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <utility>

#include <boost/asio/any_io_executor.hpp>

namespace vitals {

// Runs one action later. Unlike a bare Asio timer, it never does so once it has been cancelled, set
// again or destroyed, so an action may refer to the timer's owner. An action may destroy the timer.
class Timer {
 public:
  using Clock = std::chrono::steady_clock;

  explicit Timer(const boost::asio::any_io_executor& executor);
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer();

  void at(Clock::time_point time, std::function<void()> action);
  void after(Clock::duration delay, std::function<void()> action) {
    at(Clock::now() + delay, std::move(action));
  }
  void cancel();
  // False again by the time that the action runs.
  bool is_set() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace vitals
