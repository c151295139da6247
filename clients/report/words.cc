#include "clients/report/words.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace vitals::report {

std::string length_words(double length_s) {
  if (length_s == 0) return "0 min";
  if (std::round(length_s) < 120) return fmt::format("{:.0f} s", length_s);
  const int64_t minutes = std::llround(length_s / 60);
  if (minutes < 60) return fmt::format("{} min", minutes);
  if (minutes % 60 == 0) return fmt::format("{} h", minutes / 60);
  return fmt::format("{} h {:02} min", minutes / 60, minutes % 60);
}

std::string saturation_words(double percent) {
  return fmt::format("{:.0f}", percent < 90 ? std::min(percent, 89.0) : percent);
}

std::string counted(size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

std::string joined(const std::vector<std::string>& parts, std::string_view between) {
  std::string text;
  for (const std::string& part : parts) {
    if (!part.empty()) text.append(text.empty() ? "" : between).append(part);
  }
  return text;
}

int rank_of(v1::AlertPriority priority) {
  return std::clamp<int>(priority, 0, v1::ALERT_PRIORITY_HIGH);
}

std::string marks_of(v1::AlertPriority priority) {
  return std::string("!!!").substr(0, static_cast<size_t>(rank_of(priority)));
}

std::string unreality(v1::Provenance provenance) {
  if (provenance == v1::PROVENANCE_SIMULATION) return "Simulated";
  return provenance == v1::PROVENANCE_REPLAY ? "Replay" : "";
}

std::string patient_words(const v1::Stay& stay) {
  if (stay.identity_erased()) return "Identity erased";
  const std::string words = joined({stay.name(), stay.patient_id()});
  return words.empty() ? "No name" : words;
}

}  // namespace vitals::report
