#include "sensors/transport/io/timer.h"

#include <boost/asio/steady_timer.hpp>

namespace vitals {

struct Timer::State {
  explicit State(const boost::asio::any_io_executor& executor) : timer(executor) {}

  boost::asio::steady_timer timer;
  std::function<void()> action;
  uint64_t generation = 0;
};

Timer::Timer(const boost::asio::any_io_executor& executor)
    : state_(std::make_shared<State>(executor)) {}

Timer::~Timer() = default;

void Timer::at(Clock::time_point time, std::function<void()> action) {
  state_->action = std::move(action);
  state_->timer.expires_at(time);
  state_->timer.async_wait([weak = std::weak_ptr(state_),
                            generation = ++state_->generation](const boost::system::error_code&) {
    const auto state = weak.lock();
    if (state && state->generation == generation) std::exchange(state->action, nullptr)();
  });
}

void Timer::cancel() {
  ++state_->generation;
  state_->action = nullptr;
  state_->timer.cancel();
}

bool Timer::is_set() const { return state_->action != nullptr; }

}  // namespace vitals
