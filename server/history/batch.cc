#include "server/history/batch.h"

#include <algorithm>

namespace vitals {
namespace {

// While the disk is away, the oldest trends give way. Alerts never do.
constexpr size_t most_waiting_trends = 50'000;

VitalSums sums_of(const v1::Vital& vital) {
  if (!vital.has_value()) return {};
  return {1, vital.value(), vital.value(), vital.value()};
}

void add_row(Batch& batch, const std::pair<int64_t, std::string>& key, const TrendRow& row) {
  batch.trends[key].add(row);
  if (batch.trends.size() > most_waiting_trends) batch.trends.erase(batch.trends.begin());
}

}  // namespace

void VitalSums::add(const VitalSums& more) {
  if (more.count == 0) return;
  min = count == 0 ? more.min : std::min(min, more.min);
  max = std::max(max, more.max);
  count += more.count;
  sum += more.sum;
}

void TrendRow::add(const TrendRow& more) {
  provenance = std::max(provenance, more.provenance);
  updates += more.updates;
  occupied += more.occupied;
  vacant += more.vacant;
  apnea += more.apnea;
  apnea_events += more.apnea_events;
  heart.add(more.heart);
  breath.add(more.breath);
}

void Batch::add_trend(const v1::BedVitals& vitals, uint64_t new_apneas) {
  add_row(*this, {vitals.time().seconds() / trend_row_s * trend_row_s, vitals.bed_id()},
          {.provenance = vitals.provenance(),
           .updates = 1,
           .occupied = vitals.occupancy() == v1::OCCUPANCY_OCCUPIED ? 1 : 0,
           .vacant = vitals.occupancy() == v1::OCCUPANCY_VACANT ? 1 : 0,
           .apnea = vitals.breathing().apnea() ? 1 : 0,
           .apnea_events = static_cast<int64_t>(new_apneas),
           .heart = sums_of(vitals.heart_rate_bpm()),
           .breath = sums_of(vitals.respiration_rate_bpm())});
}

void Batch::append(const Batch& later) {
  events.insert(events.end(), later.events.begin(), later.events.end());
  for (const auto& [id, state] : later.beds) beds[id] = state;
  for (const auto& [key, row] : later.trends) add_row(*this, key, row);
}

}  // namespace vitals
