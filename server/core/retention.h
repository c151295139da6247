#pragma once

#include <algorithm>
#include <optional>

#include "server/core/clock.h"

namespace vitals {

// Says what is old enough to delete. A wall clock that is wrong must not take the past with it.
class Retention {
 public:
  // A machine with no battery may start with any date, until the network has set its clock.
  static constexpr std::chrono::hours time_to_set_clock{1};

  Retention(Span span, Moment started) : span_(span), started_(started) {}

  Span span() const { return span_; }

  // Empty while the clock is not yet trusted. It never leaps ahead as the wall clock may.
  std::optional<WallTime> oldest_kept(Moment now) const {
    if (now - started_ < time_to_set_clock) return std::nullopt;
    return std::min(now.wall, started_.wall + (now - started_)) - span_;
  }

 private:
  Span span_;
  Moment started_;
};

}  // namespace vitals
