#pragma once

#include <map>
#include <mutex>
#include <string>

#include "clients/ward/common/clock.h"

namespace vitals::ward {

// Slows the guessing of passwords. It counts by address and not by name, so that nobody can lock
// a nurse out from elsewhere. Safe from any thread.
class Throttle {
 public:
  static constexpr int free_tries = 5;
  static constexpr std::chrono::seconds period{30};  // in which one try comes back

  // Whether the peer may try now. The try counts unless it is refunded.
  bool take(const std::string& peer, Time now) {
    const std::scoped_lock lock(mutex_);
    std::erase_if(cleared_at_, [&](const auto& entry) { return entry.second <= now; });
    Time& cleared_at = cleared_at_.try_emplace(peer, now).first->second;
    if (cleared_at + period > now + free_tries * period) return false;
    cleared_at += period;
    return true;
  }

  void refund(const std::string& peer) {
    const std::scoped_lock lock(mutex_);
    if (cleared_at_.contains(peer)) cleared_at_.at(peer) -= period;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, Time> cleared_at_;
};

}  // namespace vitals::ward
