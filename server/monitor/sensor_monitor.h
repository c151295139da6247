#pragma once

#include <string>

#include "server/config/plan.h"
#include "server/monitor/vitals_feed.h"
#include "server/supervision/sensor_event.h"
#include "vitals/v1/sensor_service.pb.h"

namespace vitals {

// Follows whether one sensor's readings are coming, and publishes what it knows once a second.
class SensorMonitor {
 public:
  SensorMonitor(const SensorPlan& plan, VitalsFeed& feed, Moment now);

  // The plan must be of the same kind and bed.
  void reconfigure(const SensorPlan& plan);
  void note_work(const SensorWork& work);
  void on_connected(const SensorEvent::Connected& device);
  void on_reading(const Reading& reading, Moment now);
  void on_failed(const std::string& problem, Moment now);
  // Takes the sensor offline if it has fallen silent.
  void tick(Moment now);

  // The waveforms of all readings since the last call.
  v1::Waveforms take_waveforms();

  const v1::Sensor& resource() const { return sensor_; }
  bool is_online() const { return sensor_.state() == v1::SENSOR_STATE_ONLINE; }

 private:
  void enter(v1::SensorState state, Moment now);
  void publish(const Reading& reading, Moment now);

  VitalsFeed& feed_;
  v1::Sensor sensor_;
  v1::Waveforms untaken_;
  Moment last_heard_;
  Moment last_published_;
};

}  // namespace vitals
