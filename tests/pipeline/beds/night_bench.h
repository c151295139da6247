#pragma once

#include "tests/pipeline/beds/bed_bench.h"

namespace vitals::test {

// A bed whose sensors each give a reading a second.
class NightBench : public BedBench {
 protected:
  using Readings = std::map<std::string, Reading>;  // by sensor

  void SetUp() override { use_sensors({"a"}); }

  // "finger" is an oximeter, and any other a radar.
  void use_sensors(const std::vector<std::string>& sensor_ids) {
    settings.sensors.clear();
    for (const std::string& id : sensor_ids) {
      settings.sensors[id] = {id == "finger" ? SensorKind::ppg : SensorKind::uwb};
    }
    bed.watch(settings, now);
  }

  void play(const Readings& readings, int seconds) {
    for (int second = 0; second < seconds; ++second) {
      now = now + std::chrono::seconds(1);
      frame_time += std::chrono::seconds(1);
      for (auto [id, reading] : readings) {
        reading.time = frame_time;
        bed.on_reading(id, reading, now, now);
      }
      bed.tick(now);
    }
  }

  void play(const Reading& reading, int seconds) {
    play({{settings.sensors.begin()->first, reading}}, seconds);
  }

  // Radar "a" sees a pause of this length, while the `others` go on as they are.
  void stop_breathing(int seconds, Readings others = {}) {
    for (int pause_s = 1; pause_s <= seconds; ++pause_s) {
      others["a"] = pause_s < 10 ? sleeping() : not_breathing(pause_s);
      others["a"].breathing.pause_s = pause_s;
      play(others, 1);
    }
  }

  // The open alert of this type, or else one with the id 0.
  Alert alert(const std::string& type) const {
    for (const Alert& open : bed.state().open_alerts()) {
      if (open.subject.type == type) return open;
    }
    return {};
  }

  // Each active alert that nobody has silenced, such as "apnea high".
  std::vector<std::string> sounding() const {
    std::vector<std::string> all;
    for (const Alert& open : bed.state().open_alerts()) {
      if (open.state != AlertState::active || open.acknowledgement || open.pause) continue;
      all.push_back(open.subject.type + " " + std::string(to_string(open.priority)));
    }
    return all;
  }

  void acknowledge(const std::string& type, const std::string& actor = "night shift") {
    bed.acknowledge({alert(type).id, alert(type).occurrence_count}, actor, now);
  }

  FrameTime frame_time{};
};

}  // namespace vitals::test
