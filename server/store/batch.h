#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "pipeline/beds/bed_state.h"
#include "pipeline/beds/trend.h"
#include "vitals/v1/stored_checkpoint.pb.h"

namespace vitals {

using Records = std::vector<v1::StoredRecord>;  // oldest first

// What one transaction stores.
struct Batch {
  std::vector<v1::AlertEvent> events{};
  std::map<std::string, BedState> beds{};
  std::map<std::pair<int64_t, std::string>, TrendRow> trends{};  // by Unix time, then bed
  Records records{};

  void add_trend(const std::string& bed_id, int64_t time_s, const TrendRow& row);
  void append(const Batch& later);
};

// Where the numbering of an earlier run left off.
struct AlertCounters {
  uint64_t last_sequence = 0;
  uint64_t last_id = 0;
};

// Tells whether two copies are of the same state, and which is the later.
struct Lineage {
  std::string first_boot_id{};  // of the run that began from nothing
  uint64_t write_count = 0;
};

// What a run takes over from those before it.
struct StoredState {
  std::map<std::string, BedState> beds{};
  AlertCounters counters{};
  std::map<std::string, uint64_t> last_sequence_by_boot{};
  std::string problem{};  // what is wrong with the disk or its files
  bool lost = false;      // a bed that is not in `beds` may hold someone
  Lineage lineage{};
  std::vector<v1::AlertEvent> unwritten_events{};  // which the database may not have
  Records unwritten_records{};                     // likewise
};

}  // namespace vitals
