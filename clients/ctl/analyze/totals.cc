#include "clients/ctl/analyze/totals.h"

#include <algorithm>
#include <cmath>

#include "pipeline/beds/alert_table.h"

namespace vitals::analyze {

void Histogram::add(const Vital& vital) {
  if (!vital.value) return;
  ++by_tenths_[std::llround(*vital.value * 10)];
  ++count_;
}

std::optional<double> Histogram::median() const {
  uint64_t passed = 0;
  for (const auto& [tenths, count] : by_tenths_) {
    passed += count;
    if (2 * passed >= count_) return static_cast<double>(tenths) / 10;
  }
  return std::nullopt;
}

void Totals::add(const Row& row) {
  const Reading& reading = row.reading;
  ++seconds;
  heart.add(reading.heart_rate_bpm);
  breathing.add(reading.respiration_rate_bpm);
  spo2.add(reading.pulse.spo2_percent);
  if (reading.presence.occupancy == Occupancy::occupied) ++occupied_s;
  if (reading.breathing.apnea == true && !is_in_apnea) ++apneas;
  is_in_apnea = reading.breathing.apnea.value_or(is_in_apnea);
  has_judged_presence |= reading.presence.occupancy != Occupancy::unknown;
  has_judged_breathing |= reading.breathing.apnea.has_value();
  for (const Alert& alert : row.active_alerts) {
    if (is_new(alert)) ++alerts_raised[definition_of(alert.subject).title];
  }
  active_alerts = row.active_alerts;
}

bool Totals::is_new(const Alert& alert) const {
  return std::ranges::count(active_alerts, alert.subject, &Alert::subject) == 0;
}

}  // namespace vitals::analyze
