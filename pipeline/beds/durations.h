#pragma once

#include <string>

#include <fmt/core.h>

#include "pipeline/core/moment.h"

namespace vitals {

// Such as "75 s", "16 min" or "2 h 5 min". It is rounded down.
inline std::string duration_in_words(Span span) {
  using namespace std::chrono_literals;
  if (span < 2min) return fmt::format("{} s", span / 1s);
  if (span < 1h) return fmt::format("{} min", span / 1min);
  if (span % 1h < 1min) return fmt::format("{} h", span / 1h);
  return fmt::format("{} h {} min", span / 1h, span % 1h / 1min);
}

}  // namespace vitals
