#include "server/store/trend.h"

#include <algorithm>

namespace vitals {

void VitalSums::add(const VitalSums& more) {
  if (more.count == 0) return;
  min = count == 0 ? more.min : std::min(min, more.min);
  max = count == 0 ? more.max : std::max(max, more.max);
  count += more.count;
  sum += more.sum;
}

TrendRow TrendRow::of(const BedUpdate& update) {
  const BedView& view = update.view;
  TrendRow row{.provenance = view.provenance,
               .updates = 1,
               .occupied = view.occupancy == Occupancy::occupied ? 1 : 0,
               .vacant = view.occupancy == Occupancy::vacant ? 1 : 0,
               .apnea = view.breathing.apnea == true ? 1 : 0,
               .apnea_events = static_cast<int64_t>(update.new_apneas)};
  for (const VitalDefinition& vital : vital_table) {
    if (const auto value = view.vitals[vital].value)
      row.vitals[vital] = {1, *value, *value, *value};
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
  for (const VitalDefinition& vital : vital_table) vitals[vital].add(more.vitals[vital]);
}

}  // namespace vitals
