#include "server/store/batch.h"

namespace vitals {

void Batch::add_trend(const std::string& bed_id, int64_t time_s, const TrendRow& row) {
  // While the disk is away, the oldest trends give way. Alerts never do.
  constexpr size_t most_waiting_trends = 50'000;
  trends[{time_s / trend_row_s * trend_row_s, bed_id}].add(row);
  if (trends.size() > most_waiting_trends) trends.erase(trends.begin());
}

void Batch::append(const Batch& later) {
  events.insert(events.end(), later.events.begin(), later.events.end());
  records.insert(records.end(), later.records.begin(), later.records.end());
  for (const auto& [id, state] : later.beds) beds[id] = state;
  for (const auto& [key, row] : later.trends) add_trend(key.second, key.first, row);
}

}  // namespace vitals
