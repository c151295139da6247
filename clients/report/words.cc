#include "clients/report/words.h"

#include <cmath>

#include <fmt/core.h>

namespace vitals::report {

std::string length_words(double length_s) {
  if (std::round(length_s) < 120) return fmt::format("{:.0f} s", length_s);
  const int64_t minutes = std::llround(length_s / 60);
  if (minutes < 60) return fmt::format("{} min", minutes);
  if (minutes % 60 == 0) return fmt::format("{} h", minutes / 60);
  return fmt::format("{} h {:02} min", minutes / 60, minutes % 60);
}

}  // namespace vitals::report
