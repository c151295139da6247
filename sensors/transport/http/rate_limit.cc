#include "sensors/transport/http/rate_limit.h"

#include <algorithm>

#include <fmt/core.h>

namespace vitals::http {

std::optional<RateLimit::Clock::duration> RateLimit::take(const std::string& client,
                                                          Clock::time_point now) {
  constexpr Clock::duration second = std::chrono::seconds(1);
  if (now - pruned_ >= second) {
    std::erase_if(rested_at_, [&](const auto& entry) { return entry.second <= now; });
    pruned_ = now;
  }
  const Clock::duration period = second / calls_per_s_;
  Clock::time_point& rested_at = rested_at_[client];
  const Clock::time_point next = std::max(rested_at, now) + period;
  const Clock::duration wait = std::max(next - now - burst_ * period, Clock::duration::zero());
  if (wait > longest_wait) return {};
  rested_at = next;
  return wait;
}

std::string RateLimit::refusal() const {
  return fmt::format(
      "one client may make {} such calls a second, after a burst of {}, and this one is {} s ahead "
      "of that limit; wait for answers before you ask for more",
      calls_per_s_, burst_, longest_wait.count());
}

}  // namespace vitals::http
