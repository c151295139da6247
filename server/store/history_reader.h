#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pipeline/beds/trend.h"
#include "vitals/v1/alert.pb.h"
#include "vitals/v1/stay.pb.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals {

// In Unix seconds. `start_s` and `step_s` are multiples of a stored row's length.
struct TrendQuery {
  std::string bed_id;
  int64_t start_s = 0;
  int64_t end_s = 0;
  int64_t step_s = 0;
};

// Whose history is meant: a stay's, or else a bed's, or else all.
struct HistoryScope {
  std::string bed_id{};
  std::string stay_id{};
};

// A message, after the number by which its list is ordered.
template <class Message>
using KeyedRow = std::pair<int64_t, Message>;

// Reads the past, beside the writer and without holding it up. Its calls block, and throw Error.
class HistoryReader {
 public:
  explicit HistoryReader(std::filesystem::path state_dir) : state_dir_(std::move(state_dir)) {}

  // These three give the newest first. The last two start at the key `from`.
  std::vector<v1::Alert> alerts_before(uint64_t id, const HistoryScope& scope, size_t limit) const;
  std::vector<KeyedRow<v1::Action>> actions(const HistoryScope& scope, int64_t from,
                                            size_t limit) const;
  std::vector<KeyedRow<v1::Stay>> stays(const std::string& bed_id, int64_t from,
                                        size_t limit) const;
  std::optional<v1::Stay> stay(const std::string& id) const;
  // Those that overlap the span, oldest first.
  std::vector<KeyedRow<v1::Episode>> episodes(const HistoryScope& scope, int64_t start_s,
                                              int64_t end_s, int64_t from, size_t limit) const;
  std::vector<v1::AlertEvent> events_after(uint64_t sequence, size_t limit) const;
  // Those that have been open at some time since then.
  std::vector<v1::Alert> alerts_since(const std::string& bed_id, int64_t time_s) const;
  // Summed by step, and keyed by the start of that.
  std::map<int64_t, TrendRow> trend_rows(const TrendQuery& query, size_t limit) const;
  std::vector<v1::TrendPoint> trends(const TrendQuery& query, size_t limit) const;
  std::vector<std::string> bed_ids() const;

 private:
  std::filesystem::path state_dir_;
};

}  // namespace vitals
