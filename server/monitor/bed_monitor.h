#pragma once

#include <map>
#include <string>

#include "pipeline/beds/bed.h"
#include "server/monitor/sensor_monitor.h"
#include "vitals/v1/bed_service.pb.h"

namespace vitals {

// What each sensor that changes its bed knew in the old one, by id.
using MovedSensors = std::map<std::string, SensorMemory>;

// Feeds one bed with its sensors' events, and keeps the API's picture of it. It decides nothing:
// after each call, the bed's events must be taken and carried out.
class BedMonitor {
 public:
  // The past is what evidence starts from.
  BedMonitor(Bed& bed, VitalsFeed& feed, bool keeps_past)
      : bed_(bed), feed_(feed), keeps_past_(keeps_past) {}

  void configure(const BedPlan& plan, const MovedSensors& moved, Moment now);
  // In place of the above, for a bed that has no sensor.
  void describe_unwatched(const BedPlan& plan);
  // The sensor is about to be given its memory, and is not heard until it has confirmed that.
  void await_recall(const std::string& sensor_id) { ++recalls_awaited_[sensor_id]; }
  void on_event(const SensorEvent& event, Moment now);
  void tick(Moment now);

  // Brings the picture up to date with what people have changed.
  void show_care();
  void show(const BedUpdate& update);
  void show(const SensorFailure& failure, Moment now);

  const v1::Bed& resource() const { return resource_; }
  const Care& care() const { return bed_.state().care; }
  const ById<SensorMonitor>& sensors() const { return sensors_; }
  const SensorMemory& memory_of(const std::string& sensor_id) const {
    return bed_.state().sensors.at(sensor_id).known;
  }

 private:
  void describe(const BedPlan& plan);
  v1::BedVitals vitals_of(const BedView& view) const;
  v1::Waveforms take_waveforms(const BedView& view);

  Bed& bed_;
  VitalsFeed& feed_;
  bool keeps_past_;
  UsualRules usual_;
  v1::Bed resource_;
  uint64_t shown_revision_ = 0;
  SteadyTime next_picture_{};  // while it is unwatched
  ById<SensorMonitor> sensors_;
  ById<int> recalls_awaited_;
};

}  // namespace vitals
