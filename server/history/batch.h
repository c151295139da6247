#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/beds/bed_state.h"
#include "vitals/v1/alert.pb.h"

namespace vitals {

constexpr int64_t trend_row_s = 10;

struct VitalSums {
  int64_t count = 0;
  double sum = 0;
  std::optional<double> min{};
  std::optional<double> max{};

  void add(const VitalSums& more);
};

// Sums over some of a bed's updates.
struct TrendRow {
  v1::Provenance provenance{};
  int64_t updates = 0;
  int64_t occupied = 0;
  int64_t vacant = 0;
  int64_t apnea = 0;
  int64_t apnea_events = 0;
  VitalSums heart{};
  VitalSums breath{};

  void add(const TrendRow& more);
};

// What one transaction stores.
struct Batch {
  std::vector<v1::AlertEvent> events{};
  std::map<std::string, BedState> beds{};
  std::map<std::pair<int64_t, std::string>, TrendRow> trends{};  // by Unix time, then bed

  void add_trend(const v1::BedVitals& vitals, uint64_t new_apneas);
  void append(const Batch& later);
};

}  // namespace vitals
