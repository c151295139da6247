#pragma once

#include <chrono>
#include <filesystem>
#include <vector>

#include "pipeline/graph/graph_spec.h"
#include "server/config/address.h"
#include "server/core/ids.h"
#include "vitals/v1/daemon_config.pb.h"
#include "vitals/v1/vitals.pb.h"

namespace vitals {

struct SensorPlan {
  v1::SensorConfig config{};
  v1::Provenance provenance{};
  GraphSpec graph{};  // its kind is the sensor's
};

struct BedPlan {
  v1::BedConfig config{};
  v1::AlertSettings alerts{};  // with every default filled in
  std::vector<SensorPlan> sensors{};
};

// A configuration that has been checked whole, with its defaults filled in.
struct Plan {
  Address grpc{};
  Address metrics{};
  std::filesystem::path state_dir{};
  std::chrono::days retention{};
  v1::LogLevel log_level{};
  ById<BedPlan> beds{};

  size_t sensor_count() const;
};

// Touches no device and no disk. Throws Error, whose field() is a path from the configuration.
Plan make_plan(const v1::DaemonConfig& config);

// Throws Error, naming the file, the line and the key.
Plan read_plan(const std::filesystem::path& file);

}  // namespace vitals
