#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>

namespace vitals::http {

// Keeps each client to a rate of calls, by saying how long each call must wait. A client that is
// slowed goes on working, and one that waits for its answers is never refused.
class RateLimit {
 public:
  using Clock = std::chrono::steady_clock;

  static constexpr std::chrono::seconds longest_wait{4};

  // A client that has rested may make `burst` calls with no wait.
  RateLimit(int calls_per_s, int burst) : calls_per_s_(calls_per_s), burst_(burst) {}

  // Empty if the wait would be too long. Such a call must be refused, and does not count.
  std::optional<Clock::duration> take(const std::string& client, Clock::time_point now);

  // What to tell a client that is refused.
  std::string refusal() const;

 private:
  int calls_per_s_;
  int burst_;
  std::map<std::string, Clock::time_point> rested_at_;  // when each has its whole burst again
  Clock::time_point pruned_{};
};

}  // namespace vitals::http
