#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "sensors/transport/http/rate_limit.h"
#include "server/core/worker.h"
#include "server/sinks/daemon_status.h"

namespace vitals {

// Holds the calls of one allowance until it is their turn. Each client is kept to a rate, clients
// take turns, and a worker is given one call at a time. So whatever else is posted to that worker,
// such as a reading or a call of another allowance, waits for one call at most. Safe from any
// thread.
class CallQueue : public std::enable_shared_from_this<CallQueue> {
 public:
  static constexpr size_t most_calls_of_one = 8192;
  static constexpr size_t most_bytes_of_one = size_t{64} << 20;

  struct Call {
    std::string client;
    size_t request_bytes = 0;
    std::function<void()> run;  // must not throw
  };

  // Only in a shared_ptr, which the tasks that it posts keep alive.
  explicit CallQueue(http::RateLimit rate) : rate_(std::move(rate)) {}

  // Throws Error at a limit, and then never runs the call.
  void add(Worker& worker, Call call);

  LimitedCalls limited() const;

 private:
  struct Held {
    size_t calls = 0;
    size_t bytes = 0;
  };
  struct Turns {
    std::map<std::string, std::deque<Call>> calls;  // by client
    std::deque<std::string> order;
    bool is_posted = false;
  };

  // These two need the lock.
  Span admit(const Call& call);
  void line_up(Worker& worker, Call call);

  void post_next(Worker& worker);
  void run_next(Worker& worker);

  mutable std::mutex mutex_;
  http::RateLimit rate_;
  std::map<std::string, Held> held_;  // by client
  std::map<Worker*, Turns> turns_;
  LimitedCalls limited_;
};

}  // namespace vitals
