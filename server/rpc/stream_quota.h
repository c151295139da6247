#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "server/access/authorizer.h"

namespace vitals {

// Counts open streams, so that no one credential can take them all. Safe from any thread.
class StreamQuota {
 public:
  static constexpr size_t most_in_all = 4096;
  static constexpr size_t most_for_one = 256;
  // Beyond `most_in_all`, so that a nurse station can connect while another client has them all.
  static constexpr size_t reserved = 256;
  static constexpr size_t most_reserved_for_one = 4;

  // The stream counts until the result is destroyed. Throws Error at a limit.
  std::shared_ptr<void> take(const Caller& caller) {
    const std::string& name = caller.name;  // which for an anonymous one is its connection
    const std::scoped_lock lock(counts_->mutex);
    const size_t own = counts_->by_name.contains(name) ? counts_->by_name.at(name) : 0;
    if (counts_->all >= most_in_all + (own < most_reserved_for_one ? reserved : 0)) {
      throw full("the daemon", most_in_all);
    }
    if (!caller.is_anonymous && own >= most_for_one) throw full(name, most_for_one);
    ++counts_->all;
    ++counts_->by_name[name];
    return {nullptr, [counts = counts_, name](void* /*nothing*/) {
              const std::scoped_lock relock(counts->mutex);
              --counts->all;
              if (--counts->by_name[name] == 0) counts->by_name.erase(name);
            }};
  }

 private:
  struct Counts {
    std::mutex mutex;
    size_t all = 0;
    std::map<std::string, size_t> by_name;
  };

  static Error full(const std::string& who, size_t limit) {
    return {Error::Kind::over_limit,
            who + " has " + std::to_string(limit) + " streams open, which is the limit; close one"};
  }

  std::shared_ptr<Counts> counts_ = std::make_shared<Counts>();
};

}  // namespace vitals
