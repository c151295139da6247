#include "clients/report/words.h"

#include <algorithm>

#include <fmt/core.h>

#include "pipeline/beds/durations.h"

namespace vitals::report {

std::string length_words(double length_s) {
  if (length_s == 0) return "0 min";
  return duration_in_words(
      std::chrono::round<std::chrono::milliseconds>(std::chrono::duration<double>(length_s)));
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
