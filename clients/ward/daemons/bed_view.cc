#include "clients/ward/daemons/bed_view.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include <google/protobuf/util/field_mask_util.h>

#include "sensors/formats/schema/vital_schema.h"

namespace vitals::ward {
namespace {

constexpr int most_unsent_samples = 2000;
constexpr int64_t saved_time_step_s = 60;
constexpr const char* unwatched_link = "unwatched";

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

// A standby goes too, since it may have run out or been ended.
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
  vitals.set_care_etag(last.care_etag());
  return vitals;
}

api::Care care_of(const v1::Bed& bed) {
  api::Care care;
  if (bed.has_stay()) *care.mutable_stay() = bed.stay();
  care.set_profile(bed.effective_profile());
  *care.mutable_changed_alerts() = bed.changed_alerts();
  *care.mutable_alerts_off() = bed.alerts_off();
  google::protobuf::FieldMask shown;
  shown.add_paths("bed_exit");
  for (const VitalDefinition& row : vital_table) {
    if (row.limits) shown.add_paths(std::string(row.name));
  }
  google::protobuf::util::FieldMaskUtil::MergeMessageTo(bed.effective_alerts(), shown, {},
                                                        care.mutable_limits());
  care.set_etag(bed.care_etag());
  return care;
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
  is_unwatched_ = false;
  has_changed_ = true;
}

bool BedView::update(const v1::Bed& bed) {
  has_changed_ |= bed.config().display_name() != display_name_ || bed.unwatched() != is_unwatched_;
  display_name_ = bed.config().display_name();
  is_unwatched_ = bed.unwatched();
  if (is_unwatched_ && bed.has_vitals()) vitals_ = bed.vitals();
  const api::Care before = std::exchange(care_, care_of(bed));
  return before.SerializeAsString() != care_.SerializeAsString();
}

// The bed may also have been read since the last update, and so be ahead of it.
bool BedView::is_behind(const v1::BedVitals& vitals) const {
  return vitals.care_etag() != vitals_.care_etag() && vitals.care_etag() != care_.etag();
}

bool BedView::is_in_use() const {
  const v1::Occupancy last = vitals_.last_known_occupancy();
  // Nothing will ever tell more of a bed that has no sensor.
  const bool is_empty =
      is_unwatched_ ? last != v1::OCCUPANCY_OCCUPIED : last == v1::OCCUPANCY_VACANT;
  return care_.has_stay() || !is_empty;
}

void BedView::save(bool is_reachable, api::Bed& saved) const {
  saved.set_display_name(display_name_);
  if (is_unwatched_) saved.set_link(unwatched_link);
  *saved.mutable_care() = care_;
  v1::BedVitals& vitals = *saved.mutable_vitals() = withdrawn(vitals_);
  if (!is_reachable || !vitals.has_time()) return;
  // Or a quiet ward would be written to the disk each second.
  vitals.clear_sequence();
  const int64_t time_s = vitals.time().seconds();
  vitals.mutable_time()->set_seconds(time_s - time_s % saved_time_step_s);
  vitals.mutable_time()->clear_nanos();
}

void BedView::restore(const api::Bed& saved, Time now) {
  display_name_ = saved.display_name();
  is_unwatched_ = saved.link() == unwatched_link;
  care_ = saved.care();
  vitals_ = saved.vitals();
  if (!vitals_.has_time()) return;
  const auto age = std::chrono::system_clock::now() -
                   std::chrono::system_clock::from_time_t(vitals_.time().seconds());
  heard_ = now - std::max<Clock::duration>(age, stale_after);
}

void BedView::describe(bool is_reachable, Time now, api::Bed& bed) const {
  const bool is_live = is_reachable && !is_unwatched_ && is_fresh(now);
  bed.set_display_name(display_name_);
  const char* const silence = is_unwatched_ ? unwatched_link : "stale";
  bed.set_link(is_live ? "live" : is_reachable ? silence : "unreachable");
  const int64_t age_ms = (now - heard_.value_or(now)) / std::chrono::milliseconds(1);
  bed.set_age_ms(std::clamp<int64_t>(age_ms, 0, std::numeric_limits<uint32_t>::max()));
  *bed.mutable_vitals() = is_live ? vitals_ : withdrawn(vitals_);
}

void BedView::take_changes(bool is_reachable, Time now, api::Bed& bed) {
  describe(is_reachable, now, bed);
  was_fresh_ = is_fresh(now);
  if (is_reachable && !is_unwatched_ && was_fresh_)
    *bed.mutable_vitals()->mutable_waveforms() = unsent_;
  unsent_.Clear();
  has_changed_ = false;
}

}  // namespace vitals::ward
