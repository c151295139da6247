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

  // The stream counts until the result is destroyed. Throws Error at a limit.
  std::shared_ptr<void> take(const Caller& caller) {
    const std::string name = caller.is_anonymous ? "" : caller.name;
    const std::scoped_lock lock(counts_->mutex);
    if (counts_->all >= most_in_all) throw full("the daemon", most_in_all);
    if (!name.empty() && counts_->by_name[name] >= most_for_one) throw full(name, most_for_one);
    ++counts_->all;
    ++counts_->by_name[name];
    return {nullptr, [counts = counts_, name](void* /*nothing*/) {
              const std::scoped_lock relock(counts->mutex);
              --counts->all;
              --counts->by_name[name];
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
