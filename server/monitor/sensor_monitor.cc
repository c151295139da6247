#include "server/monitor/sensor_monitor.h"

#include <utility>

#include <spdlog/spdlog.h>

#include "pipeline/beds/timing.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/schema/vital_schema.h"
#include "server/config/resources.h"

namespace vitals {
namespace {

void extend(v1::Waveform& wave, const v1::Waveform& more) {
  if (wave.rate_hz() != more.rate_hz()) {
    wave = more;
  } else {
    wave.mutable_samples()->MergeFrom(more.samples());
  }
}

}  // namespace

SensorMonitor::SensorMonitor(const SensorPlan& plan, VitalsFeed& feed, Moment now) : feed_(feed) {
  sensor_.set_id(plan.config.id());
  reconfigure(plan);
  sensor_.set_kind(to_message(plan.graph.kind));
  sensor_.set_provenance(to_message(plan.provenance));
  enter(v1::SENSOR_STATE_STARTING, now);
  publish(Reading::offline({}), now);
}

void SensorMonitor::reconfigure(const SensorPlan& plan) {
  *sensor_.mutable_config() = without_secrets(plan.config);
  sensor_.set_etag(plan.etag);
  // Only a connection shows that a device is real.
  if (plan.provenance != Provenance::device) sensor_.set_provenance(to_message(plan.provenance));
}

void SensorMonitor::note_work(const SensorWork& work) {
  v1::SensorCounters& counters = *sensor_.mutable_counters();
  counters.set_frames(work.frames);
  counters.set_frames_lost(work.frames_lost);
  counters.clear_stages();
  for (const StageTiming& timing : work.stages) {
    v1::StageTiming& stage = *counters.add_stages();
    stage.set_stage(timing.stage);
    *stage.mutable_duration() = to_message(timing.total);
    stage.set_calls(timing.calls);
  }
}

void SensorMonitor::on_connected(const std::string& description, const SensorState& state) {
  spdlog::info("sensor {} is connected: {}", sensor_.id(), description);
  sensor_.set_description(description);
  sensor_.set_provenance(to_message(state.provenance));
  sensor_.set_problem(state.problem);
}

void SensorMonitor::on_reading(const Reading& reading, Moment now) {
  if (!is_online()) {
    spdlog::info("sensor {} is online", sensor_.id());
    sensor_.clear_problem();
    enter(v1::SENSOR_STATE_ONLINE, now);
  }
  publish(reading, now);
}

void SensorMonitor::on_failed(const std::string& problem, Moment now) {
  if (problem != sensor_.problem()) spdlog::warn("sensor {} is offline: {}", sensor_.id(), problem);
  sensor_.set_problem(problem);
  if (sensor_.state() == v1::SENSOR_STATE_OFFLINE) return;
  sensor_.mutable_counters()->set_outages(sensor_.counters().outages() + 1);
  enter(v1::SENSOR_STATE_OFFLINE, now);
  untaken_.Clear();
  publish(Reading::offline({}), now);
}

void SensorMonitor::tick(Moment now) {
  if (!is_online() && now - last_published_ >= idle_update_period) {
    publish(Reading::offline({}), now);
  }
}

v1::Waveforms SensorMonitor::take_waveforms() { return std::exchange(untaken_, {}); }

void SensorMonitor::enter(v1::SensorState state, Moment now) {
  sensor_.set_state(state);
  *sensor_.mutable_state_time() = to_message(now.wall);
}

void SensorMonitor::publish(const Reading& reading, Moment now) {
  v1::SensorVitals vitals = to_message(reading, sensor_.id());
  vitals.set_sensor_id(sensor_.id());
  vitals.set_bed_id(sensor_.config().bed());
  vitals.set_sequence(sensor_.vitals().sequence() + 1);
  *vitals.mutable_time() = to_message(now.wall);
  vitals.set_provenance(sensor_.provenance());
  const v1::Waveforms waves = waveforms_of(reading, sensor_.id(), now.wall);
  feed_.publish(vitals, waves);

  if (waves.has_breath()) extend(*untaken_.mutable_breath(), waves.breath());
  if (waves.has_heart()) extend(*untaken_.mutable_heart(), waves.heart());
  *sensor_.mutable_vitals() = std::move(vitals);
  last_published_ = now;
}

}  // namespace vitals
