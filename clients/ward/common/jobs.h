#pragma once

#include <functional>
#include <future>
#include <list>

#include "pipeline/core/error.h"

namespace vitals::ward {

// Runs blocking work off the server's thread, a bounded number at once. Its end waits for them.
class Jobs {
 public:
  explicit Jobs(size_t most) : most_(most) {}

  // Throws Error when it is full.
  void start(std::function<void()> job) {
    running_.remove_if([](const std::future<void>& earlier) {
      return earlier.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    if (running_.size() >= most_) {
      throw Error(Error::Kind::over_limit, "too many requests are waiting; try again in a moment");
    }
    running_.push_back(std::async(std::launch::async, std::move(job)));
  }

  // Waits for those that are running.
  void finish() { running_.clear(); }

 private:
  size_t most_;
  std::list<std::future<void>> running_;
};

}  // namespace vitals::ward
