#include "server/config/plan.h"

#include <set>

#include <fmt/core.h>

#include "pipeline/core/near_miss.h"
#include "pipeline/graph/profile_bands.h"
#include "sensors/core/source.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/yaml_file.h"
#include "server/access/authorizer.h"
#include "server/access/tls_files.h"
#include "server/config/resources.h"
#include "server/config/settings.h"
#include "server/sinks/sink_type.h"

namespace vitals {
namespace {

namespace fs = std::filesystem;

constexpr int most_sensors = 1000;
constexpr size_t largest_sensor_bytes = 16 << 10;
constexpr uint32_t usual_quota_mib = 1024;
constexpr uint32_t usual_retention_days = 30;
constexpr uint32_t longest_retention_days = 3650;

Address grpc_address(const v1::DaemonConfig& config) {
  const v1::GrpcConfig& grpc = config.grpc();
  Address address = grpc_address_in(grpc.listen());
  if (address.is_loopback || grpc.allow_insecure_remote() || has_credentials(config.access())) {
    return address;
  }
  throw invalid_argument(fmt::format(
      "anyone who can reach {} could read vitals and silence alerts; set 'grpc.tls' and 'access' "
      "(see `vitalsctl credentials`), listen on 127.0.0.1, or accept that with "
      "'allow_insecure_remote: true'",
      address.to_string()));
}

std::chrono::days retention(const v1::HistoryConfig& history) {
  const uint32_t days =
      history.has_retention_days() ? history.retention_days() : usual_retention_days;
  if (days >= 1 && days <= longest_retention_days) return std::chrono::days(days);
  throw invalid_argument(
      fmt::format("{} is out of range; give 1 to {}", days, longest_retention_days),
      "history.retention_days");
}

void claim_devices(const v1::SensorConfig& sensor, std::map<std::string, std::string>& users) {
  for (const Resource& resource : resources_of(sensor)) {
    if (resource.kind != Resource::Kind::device) continue;
    const auto [user, is_first] = users.emplace(resolved(resource.name), sensor.id());
    if (is_first) continue;
    throw invalid_argument(fmt::format("sensor '{}' uses the same device", user->second),
                           resource.field);
  }
}

void add_sensors(const v1::DaemonConfig& config, const Plan& earlier, Plan& plan) {
  if (config.sensors_size() > most_sensors) {
    throw Error(Error::Kind::over_limit,
                fmt::format("there are {} sensors, and one daemon takes {}", config.sensors_size(),
                            most_sensors),
                "sensors");
  }
  std::set<std::string> ids;
  std::map<std::string, std::string> sensor_by_device;
  const auto known = earlier.sensors();
  for (const v1::SensorConfig& sensor : config.sensors()) {
    within_field(fmt::format("sensors[{}]", ids.size()), [&] {
      BedPlan& bed = plan.beds[sensor.bed()];
      const auto old = known.find(sensor.id());
      const bool is_known = old != known.end() && same(old->second->config, sensor);
      bed.sensors.push_back(is_known ? *old->second : plan_sensor(sensor));
      bed.config.set_id(sensor.bed());
      bed.usual = plan.usual;
      if (!ids.insert(sensor.id()).second) {
        throw invalid_argument(fmt::format("another sensor is called '{}'", sensor.id()), "id");
      }
      claim_devices(sensor, sensor_by_device);
    });
  }
}

void add_bed_settings(const v1::DaemonConfig& config, const std::set<std::string>& known_beds,
                      Plan& plan) {
  std::set<std::string> ids;
  for (const v1::BedConfig& bed : config.beds()) {
    within_field(fmt::format("beds[{}]", ids.size()), [&] {
      check_id(bed.id(), "id");
      const bool is_watched = plan.beds.contains(bed.id());
      if (!is_watched && !known_beds.contains(bed.id())) {
        const auto known = names_of(plan.beds, [](const auto& entry) { return entry.first; });
        throw invalid_argument("no sensor watches it: " + unknown_name("bed", bed.id(), known),
                               "id");
      }
      if (!ids.insert(bed.id()).second) {
        throw invalid_argument(fmt::format("bed '{}' is listed twice", bed.id()), "id");
      }
      if (!bed.display_name().empty()) check_name(bed.display_name(), "display_name");
      BedPlan& planned = (is_watched ? plan.beds : plan.unwatched_beds)[bed.id()];
      planned.config = bed;
      planned.usual = usual_rules_of(bed, plan.usual);
    });
  }
}

void anchor_paths(v1::DaemonConfig& config, const fs::path& folder) {
  const auto anchor = [&](std::string* path) {
    if (!path->empty()) *path = folder / *path;
  };
  anchor(config.mutable_state_dir());
  if (config.grpc().has_tls()) {
    v1::TlsConfig& tls = *config.mutable_grpc()->mutable_tls();
    for (auto* path : {tls.mutable_certificate(), tls.mutable_key(), tls.mutable_client_ca()}) {
      anchor(path);
    }
  }
  for (const SinkType& sink : sink_types()) {
    if (sink.paths != nullptr) std::ranges::for_each(sink.paths(config), anchor);
  }
  if (config.has_allow()) {
    for (std::string& path : *config.mutable_allow()->mutable_devices()) anchor(&path);
    for (std::string& path : *config.mutable_allow()->mutable_folders()) anchor(&path);
  }
  for (v1::SensorConfig& sensor : *config.mutable_sensors()) anchor_resources(sensor, folder);
}

}  // namespace

bool Plan::tune_to(const StayProfiles& profiles) {
  bool has_changed = false;
  for (auto& [id, bed] : beds) {
    const Profile profile = profiles.contains(id) ? profiles.at(id) : bed.usual.profile;
    for (SensorPlan& sensor : bed.sensors) {
      GraphSpec graph = with_bands(sensor.own_graph, profile);
      has_changed |= graph != sensor.graph;
      sensor.graph = std::move(graph);
    }
  }
  return has_changed;
}

BedPlan Plan::bed_without_sensors(const std::string& id) const {
  if (unwatched_beds.contains(id)) return unwatched_beds.at(id);
  BedPlan bed{.usual = usual};
  bed.config.set_id(id);
  return bed;
}

size_t Plan::sensor_count() const {
  size_t count = 0;
  for (const auto& [id, bed] : beds) count += bed.sensors.size();
  return count;
}

ById<const SensorPlan*> Plan::sensors() const {
  ById<const SensorPlan*> all;
  for (const auto& [id, bed] : beds) {
    for (const SensorPlan& sensor : bed.sensors) all[sensor.config.id()] = &sensor;
  }
  return all;
}

const SensorPlan& Plan::sensor(const std::string& id, const std::string& field) const {
  const auto all = sensors();
  return *find_by_id(all, "sensor", id, field);
}

SensorPlan plan_sensor(const v1::SensorConfig& sensor) {
  check_id(sensor.id(), "id");
  check_id(sensor.bed(), "bed");
  if (sensor.ByteSizeLong() > largest_sensor_bytes) {
    throw invalid_argument(fmt::format("its settings take {} bytes, and the limit is {}",
                                       sensor.ByteSizeLong(), largest_sensor_bytes));
  }
  const SourceTraits traits = check_source(sensor);
  const GraphSpec graph = graph_of(sensor, traits.kind);
  return {sensor, traits.provenance, graph, graph};
}

Plan make_plan(const v1::DaemonConfig& config, const Plan& earlier,
               const std::set<std::string>& known_beds) {
  check_access(config);
  Plan plan{.given = config,
            .state_dir = config.state_dir().empty() ? "/var/lib/vitalsd" : config.state_dir(),
            .retention = retention(config.history()),
            .log_level = config.log_level()};
  plan.grpc = within_field("grpc.listen", [&] { return grpc_address(config); });
  const v1::EvidenceConfig& evidence = config.evidence();
  plan.evidence_quota_bytes =
      uint64_t{evidence.has_quota_mib() ? evidence.quota_mib() : usual_quota_mib} << 20;
  for (const SinkType& sink : sink_types()) {
    std::ranges::move(sink.check(config), std::back_inserter(plan.sink_warnings));
  }
  plan.usual = within_field("bed_defaults", [&] { return usual_rules_of(config.bed_defaults()); });
  add_sensors(config, earlier, plan);
  add_bed_settings(config, known_beds, plan);
  plan.tune_to({});
  return plan;
}

Plan read_plan(const fs::path& file) {
  v1::DaemonConfig config;
  const YamlPlaces places = read_yaml_file(file, config);
  anchor_paths(config, fs::absolute(file).parent_path());
  try {
    // More likely a failed copy than a wish to monitor nobody.
    if (config.ByteSizeLong() == 0) throw invalid_argument("the file sets nothing; list 'sensors'");
    if (config.grpc().has_tls()) read_tls_files(config.grpc().tls());
    for (const SinkType& sink : sink_types()) {
      if (sink.check_files != nullptr) sink.check_files(config);
    }
    return make_plan(config);
  } catch (const Error& error) {
    throw places.locate(error);
  }
}

}  // namespace vitals
