#include "clients/ward/daemons/bed_view.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "sensors/formats/schema/vital_schema.h"

namespace vitals::ward {
namespace {

constexpr int most_unsent_samples = 2000;

// Further digits would be most of the JSON.
double to_hundredths(double value) { return std::round(value * 100) / 100; }

void shorten(v1::Vital& vital) {
  if (vital.has_value()) vital.set_value(to_hundredths(vital.value()));
  vital.set_confidence(to_hundredths(vital.confidence()));
}

void append(const v1::Waveform& wave, v1::Waveform& unsent) {
  if (unsent.sensor_id() != wave.sensor_id() || unsent.samples_size() > most_unsent_samples) {
    unsent = wave;
    unsent.clear_samples();
  }
  for (const float sample : wave.samples()) {
    unsent.add_samples(static_cast<float>(to_hundredths(sample)));
  }
}

v1::BedVitals withdrawn(const v1::BedVitals& last) {
  v1::BedVitals vitals;
  vitals.set_bed_id(last.bed_id());
  vitals.set_sequence(last.sequence());
  if (last.has_time()) *vitals.mutable_time() = last.time();
  vitals.set_provenance(last.provenance());
  vitals.set_occupancy(v1::OCCUPANCY_UNKNOWN);
  vitals.set_phase(v1::BED_PHASE_UNKNOWN);
  vitals.set_last_known_occupancy(last.last_known_occupancy());
  // Left out, these would read as no apnea at all.
  vitals.set_apnea_events_total(last.apnea_events_total());
  vitals.set_apnea_events_per_hour(last.apnea_events_per_hour());
  return vitals;
}

}  // namespace

void BedView::update(const v1::BedVitals& vitals, Time now) {
  vitals_ = vitals;
  vitals_.clear_waveforms();
  for (const VitalDefinition& row : vital_table) {
    if (is_shown_for(vitals_, row)) shorten(mutable_vital_in(vitals_, row));
  }
  shorten(*vitals_.mutable_motion_level());
  const v1::Waveforms& waves = vitals.waveforms();
  if (waves.has_breath()) append(waves.breath(), *unsent_.mutable_breath());
  if (waves.has_heart()) append(waves.heart(), *unsent_.mutable_heart());
  heard_ = now;
  has_changed_ = true;
}

void BedView::rename(const std::string& display_name) {
  has_changed_ |= display_name != display_name_;
  display_name_ = display_name;
}

void BedView::describe(bool is_reachable, Time now, api::Bed& bed) const {
  const bool is_live = is_reachable && is_fresh(now);
  bed.set_display_name(display_name_);
  bed.set_link(is_live ? "live" : is_reachable ? "stale" : "unreachable");
  const int64_t age_ms = (now - heard_.value_or(now)) / std::chrono::milliseconds(1);
  bed.set_age_ms(std::clamp<int64_t>(age_ms, 0, std::numeric_limits<uint32_t>::max()));
  *bed.mutable_vitals() = is_live ? vitals_ : withdrawn(vitals_);
}

void BedView::take_changes(bool is_reachable, Time now, api::Bed& bed) {
  describe(is_reachable, now, bed);
  was_fresh_ = is_fresh(now);
  if (is_reachable && was_fresh_) *bed.mutable_vitals()->mutable_waveforms() = unsent_;
  unsent_.Clear();
  has_changed_ = false;
}

}  // namespace vitals::ward
