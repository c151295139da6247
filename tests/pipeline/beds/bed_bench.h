#pragma once

#include <gmock/gmock.h>

#include "pipeline/beds/alert_table.h"
#include "pipeline/beds/bed.h"
#include "tests/pipeline/beds/readings.h"

namespace vitals::test {

// A bed with two radars and an oximeter, on a clock of the test's own.
class BedBench : public testing::Test {
 protected:
  void SetUp() override { bed.watch(settings, now); }

  BedView see(const std::string& sensor, const Reading& reading) {
    bed.on_reading(sensor, reading, now, now);
    return bed.view();
  }

  void unplug(const std::string& sensor) { bed.on_failed(sensor, "unplugged", now); }

  // As the daemon does with a stored state.
  void restart(BedState state) {
    state.resume_at(now.wall);
    bed = Bed(state, ids, now);
    bed.watch(settings, now);
  }

  std::vector<AlertEvent> alert_events() {
    std::vector<AlertEvent> events;
    for (const BedEvent& event : bed.take_events()) {
      if (const auto* change = std::get_if<AlertEvent>(&event)) events.push_back(*change);
    }
    return events;
  }

  Moment now{.wall = WallTime(std::chrono::hours(1000))};
  BedSettings settings{
      {{"a", {SensorKind::uwb}}, {"b", {SensorKind::uwb}}, {"finger", {SensorKind::ppg}}},
      {default_alert_rules()}};
  AlertIds ids;
  Bed bed{BedState{}, ids, now};
};

}  // namespace vitals::test
