#pragma once

#include <algorithm>
#include <chrono>
#include <utility>

namespace vitals {

// The waits between attempts to reach a device: short at first, then doubling up to a limit.
class Backoff {
 public:
  std::chrono::milliseconds next() { return std::exchange(wait_, std::min(2 * wait_, longest)); }
  void reset() { wait_ = shortest; }

 private:
  static constexpr std::chrono::milliseconds shortest{250};
  static constexpr std::chrono::milliseconds longest{4000};

  std::chrono::milliseconds wait_ = shortest;
};

}  // namespace vitals
