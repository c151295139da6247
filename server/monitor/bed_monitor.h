#pragma once

#include <string>

#include "server/alerts/alert_book.h"
#include "server/beds/bed.h"
#include "server/history/journal.h"
#include "server/monitor/sensor_monitor.h"
#include "vitals/v1/bed_service.pb.h"

namespace vitals {

// Takes one bed from its sensors' events to its alerts, its stream and its history.
class BedMonitor {
 public:
  struct Outputs {
    VitalsFeed& feed;
    AlertBook& alerts;
    Journal& journal;
  };

  BedMonitor(const BedPlan& plan, BedState saved, Outputs outputs, Moment now);

  // Returns the sensors whose memory has changed.
  std::vector<std::string> reconfigure(const BedPlan& plan, Moment now);
  // The sensor is about to be given its memory, and is not heard until it has confirmed that.
  void await_recall(const std::string& sensor_id) { ++recalls_awaited_[sensor_id]; }
  void on_event(const SensorEvent& event, Moment now);
  void tick(Moment now);
  // Each sensor must then be given its memory.
  void declare_empty(const std::string& actor, Moment now);

  const v1::Bed& resource() const { return resource_; }
  BedState state(Moment now) const { return bed_.state(now); }
  const ById<SensorMonitor>& sensors() const { return sensors_; }
  const SensorMemory& memory_of(const std::string& sensor_id) const {
    return bed_.memory_of(sensor_id);
  }

 private:
  void adopt(const BedPlan& plan, Moment now);
  const SensorMonitor* pacemaker() const;
  v1::Provenance provenance() const;
  void update(bool publish_anyway, Moment now);
  void judge_sensors(Moment now);
  void publish(const BedView& view, Moment now);
  v1::Waveforms take_waveforms(const BedView& view);

  Outputs outputs_;
  v1::Bed resource_;
  Bed bed_;
  ById<SensorMonitor> sensors_;
  ById<int> recalls_awaited_;
  BedView published_;
  Moment published_at_;
  bool has_news_ = false;
};

}  // namespace vitals
