#pragma once

#include <string>

#include "server/config/plan.h"
#include "server/frames/bed_past.h"
#include "server/monitor/vitals_feed.h"
#include "server/supervision/sensor_event.h"
#include "vitals/v1/sensor_service.pb.h"

namespace vitals {

// Keeps the API's picture of one sensor, and publishes what it knows once a second.
class SensorMonitor {
 public:
  SensorMonitor(const SensorPlan& plan, VitalsFeed& feed, Moment now);

  // The plan must be of the same kind and bed.
  void reconfigure(const SensorPlan& plan);
  void note_work(const SensorWork& work);
  void on_connected(const std::string& description, const SensorState& state);
  void on_reading(const Reading& reading, Moment now);
  void on_failed(const std::string& problem, Moment now);
  // Publishes a sensor that gives no readings.
  void tick(Moment now);

  // The waveforms of all readings since the last call.
  v1::Waveforms take_waveforms();

  const v1::Sensor& resource() const { return sensor_; }
  BedPast& bed_past() { return bed_past_; }
  const BedPast& bed_past() const { return bed_past_; }

 private:
  bool is_online() const { return sensor_.state() == v1::SENSOR_STATE_ONLINE; }
  void enter(v1::SensorState state, Moment now);
  void publish(const Reading& reading, Moment now);

  VitalsFeed& feed_;
  v1::Sensor sensor_;
  v1::Waveforms untaken_;
  BedPast bed_past_;
  Moment last_published_;
};

}  // namespace vitals
