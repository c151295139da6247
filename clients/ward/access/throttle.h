#pragma once

#include <map>
#include <mutex>
#include <string>

#include "clients/ward/clock.h"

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
    std::erase_if(paid_off_, [&](const auto& entry) { return entry.second <= now; });
    Time& paid_off = paid_off_.try_emplace(peer, now).first->second;
    if (paid_off + period > now + free_tries * period) return false;
    paid_off += period;
    return true;
  }

  void refund(const std::string& peer) {
    const std::scoped_lock lock(mutex_);
    if (paid_off_.contains(peer)) paid_off_.at(peer) -= period;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, Time> paid_off_;
};

}  // namespace vitals::ward
