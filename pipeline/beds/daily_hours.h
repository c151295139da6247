#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "pipeline/core/moment.h"

namespace vitals {

// A part of each day, by local time. It may cross midnight.
struct DailyHours {
  std::chrono::minutes from{};
  std::chrono::minutes until{};  // exclusive; the same as `from` means all day

  // Reads "22:00-06:00", or nothing for all day. Throws Error.
  static DailyHours parse(std::string_view text, const std::string& field);

  bool is_all_day() const { return from == until; }
  bool contains(WallTime time, std::chrono::seconds utc_offset) const;
  std::string to_string() const;
  bool operator==(const DailyHours&) const = default;
};

}  // namespace vitals
