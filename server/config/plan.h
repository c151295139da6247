#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <set>
#include <vector>

#include "pipeline/beds/limits.h"
#include "pipeline/core/provenance.h"
#include "pipeline/graph/graph_spec.h"
#include "server/core/address.h"
#include "server/core/ids.h"
#include "vitals/v1/daemon_config.pb.h"

namespace vitals {

struct SensorPlan {
  v1::SensorConfig config{};
  Provenance provenance{};
  GraphSpec own_graph{};  // as its own settings make it
  GraphSpec graph{};      // what runs: the same for its patient's profile. Its kind is the sensor's
  std::string etag{};
};

struct BedPlan {
  v1::BedConfig config{};
  UsualRules usual{};
  std::vector<SensorPlan> sensors{};
  std::string etag{};
};

// By the id of the bed that has the stay.
using StayProfiles = std::map<std::string, Profile>;

// A configuration that has been checked whole, with its defaults filled in.
struct Plan {
  v1::DaemonConfig given{};
  Address grpc{};
  std::filesystem::path state_dir{};
  std::chrono::days retention{};
  v1::LogLevel log_level{};
  ById<BedPlan> beds{};            // those that have a sensor
  ById<BedPlan> unwatched_beds{};  // those that have only settings
  UsualRules usual{};              // of a bed that has none
  uint64_t evidence_quota_bytes = 0;
  std::vector<std::string> sink_warnings{};

  // Makes each graph look for the rates of its bed's patient. Returns whether any has changed.
  bool tune_to(const StayProfiles& profiles);
  // Also for a bed that it does not list.
  BedPlan bed_without_sensors(const std::string& id) const;
  size_t sensor_count() const;
  ById<const SensorPlan*> sensors() const;
  // Throws Error when the id is unknown. `field` is where the caller got it from.
  const SensorPlan& sensor(const std::string& id, const std::string& field) const;
};

// Throws Error, whose field() is a path from the sensor.
SensorPlan plan_sensor(const v1::SensorConfig& sensor);

// Touches no device. Sensors that are as in `earlier` are not checked again. Throws Error, whose
// field() is a path from the configuration. Settings for a bed that has no sensor are taken for a
// mistake, unless it is one of `known_beds`.
Plan make_plan(const v1::DaemonConfig& config, const Plan& earlier = {},
               const std::set<std::string>& known_beds = {});

// Throws Error, naming the file, the line and the key.
Plan read_plan(const std::filesystem::path& file);

}  // namespace vitals
