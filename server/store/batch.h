#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "pipeline/beds/bed_state.h"
#include "server/store/trend.h"
#include "vitals/v1/alert.pb.h"

namespace vitals {

// What one transaction stores.
struct Batch {
  std::vector<v1::AlertEvent> events{};
  std::map<std::string, BedState> beds{};
  std::map<std::pair<int64_t, std::string>, TrendRow> trends{};  // by Unix time, then bed

  void add_trend(const std::string& bed_id, int64_t time_s, const TrendRow& row);
  void append(const Batch& later);
};

// Where the numbering of an earlier run left off.
struct AlertCounters {
  uint64_t last_sequence = 0;
  uint64_t last_id = 0;
};

// What a run takes over from those before it.
struct StoredState {
  std::map<std::string, BedState> beds{};
  AlertCounters counters{};
  std::map<std::string, uint64_t> last_sequence_by_boot{};
  std::string problem{};  // why there is nothing, if that is a failure
  bool lost = false;      // there was a database, but it could not be read
};

}  // namespace vitals
