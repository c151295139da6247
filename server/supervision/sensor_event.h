#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "pipeline/core/provenance.h"
#include "pipeline/graph/graph.h"
#include "server/core/clock.h"

namespace vitals {

// A sensor's totals so far.
struct SensorWork {
  uint64_t frames = 0;
  uint64_t frames_lost = 0;
  std::vector<StageTiming> stages{};
};

// What a running sensor tells the monitor.
struct SensorEvent {
  struct Connected {
    std::string description;
    Provenance provenance;
  };
  struct Failed {
    std::string problem;
  };
  // Readings from here on take account of the memory that the sensor was last given.
  struct Recalled {};

  std::string sensor_id{};
  std::variant<Connected, Reading, Failed, Recalled> what{};
  Moment when{};
  SensorWork work{};
};

using SensorEventHandler = std::function<void(SensorEvent)>;

}  // namespace vitals
