#include "server/monitor/bed_monitor.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "pipeline/beds/timing.h"
#include "sensors/formats/schema/care_schema.h"
#include "sensors/formats/schema/vital_schema.h"
#include "server/monitor/bed_resource.h"

namespace vitals {

void BedMonitor::configure(const BedPlan& plan, const MovedSensors& moved, Moment now) {
  BedSettings settings{.usual = plan.usual};
  for (const SensorPlan& sensor : plan.sensors) {
    const std::string& id = sensor.config.id();
    settings.sensors[id] = {sensor.graph.kind, sensor.provenance};
    if (moved.contains(id)) settings.sensors[id].from_other_bed = moved.at(id);
  }
  const auto is_gone = [&](const auto& old) { return !settings.sensors.contains(old.first); };
  std::erase_if(recalls_awaited_, is_gone);
  std::erase_if(sensors_, [&](const auto& old) {
    return is_gone(old) || settings.sensors.at(old.first).kind != memory_of(old.first).kind;
  });
  bed_.watch(settings, now);

  describe(plan);
  resource_.clear_sensor_ids();
  for (const SensorPlan& sensor : plan.sensors) {
    resource_.add_sensor_ids(sensor.config.id());
    SensorMonitor& monitor =
        sensors_.try_emplace(sensor.config.id(), sensor, feed_, now).first->second;
    if (monitor.resource().etag() != sensor.etag) monitor.reconfigure(sensor);
  }
}

void BedMonitor::describe_unwatched(const BedPlan& plan) {
  describe(plan);
  resource_.set_unwatched(true);
  show_care();
}

void BedMonitor::describe(const BedPlan& plan) {
  usual_ = plan.usual;
  resource_.set_id(plan.config.id());
  resource_.set_etag(plan.etag);
  *resource_.mutable_config() = plan.config;
  describe_care(usual_, bed_.state().care, resource_);
  shown_revision_ = bed_.state().care.revision;
}

void BedMonitor::show_care() {
  const BedState& state = bed_.state();
  if (std::exchange(shown_revision_, state.care.revision) != state.care.revision) {
    describe_care(usual_, state.care, resource_);
  }
  resource_.set_utc_offset_s(static_cast<int32_t>(state.clock.utc_offset.count()));
  if (resource_.unwatched()) *resource_.mutable_vitals() = vitals_of(bed_.view());
}

v1::BedVitals BedMonitor::vitals_of(const BedView& view) const {
  const BedState& state = bed_.state();
  v1::BedVitals vitals = to_message(view);
  vitals.set_bed_id(resource_.id());
  vitals.set_sequence(resource_.vitals().sequence() + 1);
  *vitals.mutable_time() = to_message(state.clock.wall);
  vitals.set_care_etag(resource_.care_etag());
  if (state.care.standby) {
    *vitals.mutable_standby() = to_message(*state.care.standby, state.clock.real);
  }
  return vitals;
}

void BedMonitor::on_event(const SensorEvent& event, Moment now) {
  const std::string& id = event.sensor_id;
  SensorMonitor& sensor = sensors_.at(id);
  sensor.note_work(event.work);
  if (const auto* device = std::get_if<SensorEvent::Connected>(&event.what)) {
    bed_.on_connected(id, device->provenance);
    sensor.on_connected(device->description, bed_.state().sensors.at(id));
  } else if (const auto* failure = std::get_if<SensorEvent::Failed>(&event.what)) {
    bed_.on_failed(id, failure->problem, now);
  } else if (const auto* reading = std::get_if<Reading>(&event.what)) {
    if (recalls_awaited_[id] > 0) return;
    if (keeps_past_) sensor.bed_past().add(reading->time, bed_);
    if (bed_.on_reading(id, *reading, event.when, now)) sensor.on_reading(*reading, event.when);
  } else if (recalls_awaited_[id] > 0) {
    --recalls_awaited_[id];
  }
}

void BedMonitor::tick(Moment now) {
  for (auto& [id, sensor] : sensors_) sensor.tick(now);
  // To whoever lists the beds, a picture that stands still would look like a daemon that hangs.
  if (resource_.unwatched() && now.steady >= next_picture_) {
    next_picture_ = now.steady + idle_update_period;
    show_care();
  }
}

void BedMonitor::show(const BedUpdate& update) {
  v1::BedVitals vitals = vitals_of(update.view);
  if (resource_.has_vitals() && vitals.occupancy() != resource_.vitals().occupancy()) {
    spdlog::info("bed {} is {}", resource_.id(), to_string(update.view.occupancy));
  }
  feed_.publish(vitals, take_waveforms(update.view));
  *resource_.mutable_vitals() = std::move(vitals);
}

void BedMonitor::show(const SensorFailure& failure, Moment now) {
  sensors_.at(failure.sensor_id).on_failed(failure.problem, now);
}

// Each from the sensor that gives the matching rate, or else from any that has a signal.
v1::Waveforms BedMonitor::take_waveforms(const BedView& view) {
  const auto fits = [](const SourcedVital& rate, const std::string& id, bool have_one) {
    return rate.value ? rate.sensor_id == id : !have_one;
  };
  v1::Waveforms chosen;
  for (auto& [id, sensor] : sensors_) {
    v1::Waveforms waves = sensor.take_waveforms();
    if (view.occupancy == Occupancy::vacant) continue;
    if (waves.has_breath() && fits(view.vitals[respiration_rate_vital], id, chosen.has_breath())) {
      chosen.mutable_breath()->Swap(waves.mutable_breath());
    }
    if (waves.has_heart() && fits(view.vitals[heart_rate_vital], id, chosen.has_heart())) {
      chosen.mutable_heart()->Swap(waves.mutable_heart());
    }
  }
  return chosen;
}

}  // namespace vitals
