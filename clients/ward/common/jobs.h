#pragma once

#include <algorithm>
#include <functional>
#include <future>
#include <list>
#include <string>

#include "pipeline/core/error.h"

namespace vitals::ward {

// Runs blocking work off the server's thread, a bounded number at once. Its end waits for them.
class Jobs {
 public:
  explicit Jobs(size_t most) : most_(most) {}

  // Throws Error when it is full. A client that is named may have only half of them.
  void start(std::function<void()> job, const std::string& client = "") {
    running_.remove_if([](const Running& earlier) {
      return earlier.end.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    if (running_.size() >= most_) {
      throw Error(Error::Kind::over_limit, "too many requests are waiting; try again in a moment");
    }
    const size_t own = std::ranges::count(running_, client, &Running::client);
    if (!client.empty() && own >= most_ / 2) {
      throw Error(Error::Kind::over_limit,
                  std::to_string(own) +
                      " of your requests are waiting, which is the limit; try again in a moment");
    }
    running_.push_back({client, std::async(std::launch::async, std::move(job))});
  }

  // Waits for those that are running.
  void finish() { running_.clear(); }

 private:
  struct Running {
    std::string client;
    std::future<void> end;
  };

  size_t most_;
  std::list<Running> running_;
};

}  // namespace vitals::ward
