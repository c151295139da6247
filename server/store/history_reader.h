#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "vitals/v1/alert.pb.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals {

// In Unix seconds. `start_s` and `step_s` are multiples of a stored row's length.
struct TrendQuery {
  std::string bed_id;
  int64_t start_s = 0;
  int64_t end_s = 0;
  int64_t step_s = 0;
};

// Reads the past, beside the writer and without holding it up. Its calls block, and throw Error.
class HistoryReader {
 public:
  explicit HistoryReader(std::filesystem::path state_dir) : state_dir_(std::move(state_dir)) {}

  // Newest first. An empty `bed_id` means all.
  std::vector<v1::Alert> alerts_before(uint64_t id, const std::string& bed_id, size_t limit) const;
  std::vector<v1::AlertEvent> events_after(uint64_t sequence, size_t limit) const;
  std::vector<v1::TrendPoint> trends(const TrendQuery& query, size_t limit) const;
  std::vector<std::string> bed_ids() const;

 private:
  std::filesystem::path state_dir_;
};

}  // namespace vitals
