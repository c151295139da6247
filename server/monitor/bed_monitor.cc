#include "server/monitor/bed_monitor.h"

#include <algorithm>
#include <tuple>

#include <spdlog/spdlog.h>

#include "server/alerts/bed_conditions.h"
#include "server/monitor/messages.h"
#include "server/monitor/pace.h"

namespace vitals {
namespace {

// How long the other sensors' readings wait for that of a late pacemaker.
constexpr std::chrono::milliseconds pacemaker_deadline{1500};

std::map<std::string, SensorKind> kinds_of(const BedPlan& plan) {
  std::map<std::string, SensorKind> kinds;
  for (const SensorPlan& sensor : plan.sensors) kinds[sensor.config.id()] = sensor.graph.kind;
  return kinds;
}

// A change in these is published and stored at once.
auto essentials(const BedView& view) {
  return std::tuple(view.occupancy, view.last_known_occupancy, view.breathing.apnea == true);
}

}  // namespace

BedMonitor::BedMonitor(const BedPlan& plan, BedState saved, Outputs outputs, Moment now)
    : outputs_(outputs), bed_(kinds_of(plan), std::move(saved), now), published_(bed_.view(now)) {
  adopt(plan, now);
  update(true, now);
}

std::vector<std::string> BedMonitor::reconfigure(const BedPlan& plan, Moment now) {
  const BedState before = bed_.state(now);
  const auto kinds = kinds_of(plan);
  const size_t gone = std::erase_if(sensors_, [&](const auto& old) {
    return !kinds.contains(old.first) || kinds.at(old.first) != before.sensors.at(old.first).kind;
  });
  const bool has_other_sensors = gone > 0 || sensors_.size() != kinds.size();
  const bool has_other_settings = resource_.etag() != plan.etag;
  if (has_other_sensors) bed_.set_sensors(kinds);
  std::vector<std::string> changed;
  for (const auto& [id, sensor] : sensors_) {
    if (memory_of(id) != before.sensors.at(id)) changed.push_back(id);
  }
  std::erase_if(recalls_awaited_, [&](const auto& old) { return !kinds.contains(old.first); });
  adopt(plan, now);
  if (has_other_sensors || has_other_settings) update(has_other_sensors, now);
  return changed;
}

void BedMonitor::adopt(const BedPlan& plan, Moment now) {
  resource_.set_id(plan.config.id());
  resource_.set_etag(plan.etag);
  *resource_.mutable_config() = plan.config;
  *resource_.mutable_effective_alerts() = plan.alerts;
  resource_.clear_sensor_ids();
  for (const SensorPlan& sensor : plan.sensors) {
    resource_.add_sensor_ids(sensor.config.id());
    SensorMonitor& monitor =
        sensors_.try_emplace(sensor.config.id(), sensor, outputs_.feed, now).first->second;
    if (monitor.resource().etag() != sensor.etag) monitor.reconfigure(sensor);
  }
}

void BedMonitor::on_event(const SensorEvent& event, Moment now) {
  const std::string& id = event.sensor_id;
  SensorMonitor& sensor = sensors_.at(id);
  sensor.note_work(event.work);
  if (const auto* device = std::get_if<SensorEvent::Connected>(&event.what)) {
    sensor.on_connected(*device);
  } else if (const auto* failure = std::get_if<SensorEvent::Failed>(&event.what)) {
    const bool was_online = sensor.is_online();
    sensor.on_failed(failure->problem, now);
    bed_.withdraw(id, now);
    update(was_online, now);
  } else if (const auto* reading = std::get_if<Reading>(&event.what)) {
    if (recalls_awaited_[id] > 0 || now - event.when > reading_deadline) return;
    sensor.on_reading(*reading, event.when);
    bed_.observe(id, *reading, now);
    update(&sensor == pacemaker(), now);
  } else if (recalls_awaited_[id] > 0) {
    --recalls_awaited_[id];
  }
}

void BedMonitor::tick(Moment now) {
  for (auto& [id, sensor] : sensors_) {
    const bool was_online = sensor.is_online();
    sensor.tick(now);
    if (!was_online || sensor.is_online()) continue;
    bed_.withdraw(id, now);
    update(true, now);
  }
  const Span quiet = now - published_at_;
  if (pacemaker() == nullptr ? quiet >= idle_update_period
                             : has_news_ && quiet >= pacemaker_deadline) {
    update(true, now);
  }
}

void BedMonitor::declare_empty(const std::string& actor, Moment now) {
  outputs_.alerts.dismiss(resource_.id(), actor, now);
  spdlog::info("bed {} is declared empty by {}", resource_.id(), actor);
  bed_.declare_empty();
  update(true, now);
}

// The bed is published with each reading of one sensor, so once a second and with no waiting.
const SensorMonitor* BedMonitor::pacemaker() const {
  for (const auto& [id, sensor] : sensors_) {
    if (sensor.is_online()) return &sensor;
  }
  return nullptr;
}

v1::Provenance BedMonitor::provenance() const {
  v1::Provenance least_real = v1::PROVENANCE_DEVICE;
  for (const auto& [id, sensor] : sensors_) {
    least_real = std::max(least_real, sensor.resource().provenance());
  }
  return least_real;
}

void BedMonitor::update(bool publish_anyway, Moment now) {
  const BedView view = bed_.view(now);
  outputs_.journal.pending().beds[resource_.id()] = bed_.state(now);
  if (view.occupancy != published_.occupancy) {
    spdlog::info("bed {} is {}", resource_.id(), to_string(view.occupancy));
  }
  judge_bed(resource_.id(), view, resource_.effective_alerts(), provenance(), now, outputs_.alerts);
  judge_sensors(now);

  const bool changed = essentials(view) != essentials(published_);
  if (changed) outputs_.journal.once_stored(now);
  has_news_ = true;
  if (changed || publish_anyway) publish(view, now);
}

void BedMonitor::judge_sensors(Moment now) {
  for (const auto& [id, monitor] : sensors_) {
    const v1::Sensor& sensor = monitor.resource();
    Finding offline{.detail = sensor.problem()};
    if (sensor.state() != v1::SENSOR_STATE_STARTING) offline.holds = !monitor.is_online();
    outputs_.alerts.judge({resource_.id(), v1::ALERT_TYPE_SENSOR_OFFLINE, id},
                          under(resource_.effective_alerts().sensor_offline(), offline),
                          sensor.provenance(), now);
  }
}

void BedMonitor::publish(const BedView& view, Moment now) {
  v1::BedVitals vitals = to_message(view);
  vitals.set_bed_id(resource_.id());
  vitals.set_sequence(resource_.vitals().sequence() + 1);
  *vitals.mutable_time() = to_message(now.wall);
  vitals.set_provenance(provenance());
  outputs_.feed.publish(vitals, take_waveforms(view));
  outputs_.journal.pending().add_trend(vitals,
                                       view.apnea_events_total - published_.apnea_events_total);
  *resource_.mutable_vitals() = std::move(vitals);
  published_ = view;
  published_at_ = now;
  has_news_ = false;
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
    if (waves.has_breath() && fits(view.respiration_rate_bpm, id, chosen.has_breath())) {
      chosen.mutable_breath()->Swap(waves.mutable_breath());
    }
    if (waves.has_heart() && fits(view.heart_rate_bpm, id, chosen.has_heart())) {
      chosen.mutable_heart()->Swap(waves.mutable_heart());
    }
  }
  return chosen;
}

}  // namespace vitals
