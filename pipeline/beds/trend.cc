#include "pipeline/beds/trend.h"

#include <algorithm>

namespace vitals {

void VitalSums::add(const VitalSums& more) {
  below_range += more.below_range;
  above_range += more.above_range;
  if (more.count == 0) return;
  min = count == 0 ? more.min : std::min(min, more.min);
  max = count == 0 ? more.max : std::max(max, more.max);
  count += more.count;
  sum += more.sum;
}

TrendRow TrendRow::of(const BedUpdate& update) {
  const BedView& view = update.view;
  TrendRow row{
      .provenance = view.provenance,
      .updates = 1,
      .occupied = view.occupancy == Occupancy::occupied ? 1 : 0,
      .vacant = view.occupancy == Occupancy::vacant ? 1 : 0,
      .apnea = view.breathing.apnea == true ? 1 : 0,
      .apnea_events = static_cast<int64_t>(update.new_apneas),
      .low_spo2 =
          view.vitals[spo2_vital].value.value_or(low_spo2_percent) < low_spo2_percent ? 1 : 0};
  for (const VitalDefinition& vital : vital_table) {
    if (const auto value = view.vitals[vital].value)
      row.vitals[vital] = {1, *value, *value, *value};
    row.vitals[vital].below_range = view.vitals[vital].status == Status::below_range ? 1 : 0;
    row.vitals[vital].above_range = view.vitals[vital].status == Status::above_range ? 1 : 0;
  }
  return row;
}

void TrendRow::add(const TrendRow& more) {
  provenance = std::max(provenance, more.provenance);
  updates += more.updates;
  occupied += more.occupied;
  vacant += more.vacant;
  apnea += more.apnea;
  apnea_events += more.apnea_events;
  low_spo2 += more.low_spo2;
  for (const VitalDefinition& vital : vital_table) vitals[vital].add(more.vitals[vital]);
}

}  // namespace vitals
