#include "sensors/formats/schema/trend_schema.h"

#include "sensors/formats/schema/vital_schema.h"

namespace vitals {
namespace {

double ratio(int64_t part, int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

v1::VitalSummary summarise(const VitalSums& sums, int64_t updates) {
  v1::VitalSummary summary;
  summary.set_mean(sums.mean());
  summary.set_min(sums.min);
  summary.set_max(sums.max);
  summary.set_coverage_ratio(ratio(sums.count, updates));
  return summary;
}

}  // namespace

v1::TrendPoint to_point(const std::string& bed_id, int64_t start_s, const TrendRow& row) {
  v1::TrendPoint point;
  point.set_bed_id(bed_id);
  point.mutable_start_time()->set_seconds(start_s);
  point.set_provenance(to_message(row.provenance));
  for (const VitalDefinition& vital : vital_table) {
    const VitalSums& sums = row.vitals[vital];
    if (sums.count > 0) mutable_summary_in(point, vital) = summarise(sums, row.updates);
    if (sums.below_range + sums.above_range == 0) continue;
    v1::PastRange& past = (*point.mutable_past_range())[std::string(vital.name)];
    past.set_below_ratio(ratio(sums.below_range, row.updates));
    past.set_above_ratio(ratio(sums.above_range, row.updates));
  }
  point.set_occupied_ratio(ratio(row.occupied, row.updates));
  point.set_vacant_ratio(ratio(row.vacant, row.updates));
  point.set_apnea_ratio(ratio(row.apnea, row.updates));
  point.set_apnea_events(row.apnea_events);
  return point;
}

}  // namespace vitals
