#pragma once

#include <cstdint>

#include "pipeline/beds/bed_event.h"

namespace vitals {

constexpr int64_t trend_row_s = 10;

struct VitalSums {
  int64_t count = 0;
  double sum = 0;
  double min = 0;  // these two mean nothing while the count is 0
  double max = 0;
  int64_t below_range = 0;  // these two are not part of the count
  int64_t above_range = 0;

  double mean() const { return sum / static_cast<double>(count); }
  void add(const VitalSums& more);
};

// Sums over some of a bed's updates.
struct TrendRow {
  Provenance provenance = Provenance::device;  // the least real
  int64_t updates = 0;
  int64_t occupied = 0;
  int64_t vacant = 0;
  int64_t apnea = 0;
  int64_t apnea_events = 0;
  int64_t low_spo2 = 0;  // updates with a saturation under low_spo2_percent
  ByVital<VitalSums> vitals{};

  static TrendRow of(const BedUpdate& update);
  void add(const TrendRow& more);
};

}  // namespace vitals
