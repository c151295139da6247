#include <fmt/core.h>
#include <google/protobuf/empty.pb.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/schema/graph_schema.h"
#include "server/config/resources.h"
#include "server/monitor/bed_resource.h"
#include "server/rpc/backend.h"
#include "server/rpc/paging.h"
#include "server/rpc/routes.h"

namespace vitals {
namespace {

void check_etag(const std::string& given, const std::string& current, const std::string& field) {
  if (given.empty() || given == current) return;
  throw Error(Error::Kind::conflict,
              "it has been changed since you read it; read it again, and repeat your change",
              field);
}

template <class Config>
void settle_id(Config& config, const std::string& id, const std::string& field) {
  if (config.id().empty()) config.set_id(id);
  if (config.id() == id) return;
  throw invalid_argument(fmt::format("the id must stay '{}'", printable(id)), field);
}

template <class Map, class Edits>
void check_still_as_left(const Map& running, const Edits& edits, std::string_view what) {
  for (const auto& edit : edits) {
    const auto found = running.find(edit.id());
    if (found == running.end() ? !edit.has_after() : same(found->second, edit.after())) continue;
    throw Error(Error::Kind::conflict,
                fmt::format("{} {} has been changed since; roll back the later changes first", what,
                            edit.id()),
                "id");
  }
}

// One call that changes the configuration, on the configurator's thread.
class Editor {
 public:
  Editor(const Backend& backend, const Caller& caller)
      : backend_(backend),
        proposal_{.settings = backend.configurator.settings(), .actor = caller.name} {}

  v1::Sensor operator()(const v1::CreateSensorRequest& request) {
    v1::SensorConfig config = request.sensor().config();
    const std::string id = request.sensor().id().empty() ? config.id() : request.sensor().id();
    check_id(id, "sensor.id");
    settle_id(config, id, "sensor.config.id");
    if (sensors().contains(id)) {
      throw Error(Error::Kind::already_exists,
                  fmt::format("there is a sensor '{}'; update it, or choose another id", id),
                  "sensor.id");
    }
    put(config, "sensor.config");
    return sensor_after(propose("create", request), id);
  }

  v1::Sensor operator()(const v1::UpdateSensorRequest& request) {
    const std::string& id = request.sensor().id();
    check_etag(request.sensor().etag(), sensor(id, "sensor.id").etag(), "sensor.etag");
    v1::SensorConfig config = sensors().at(id);
    update_fields(request.sensor().config(), request.update_mask(), config);
    settle_id(config, id, "sensor.config.id");
    put(config, "sensor.config");
    return sensor_after(propose("update", request), id);
  }

  google::protobuf::Empty operator()(const v1::DeleteSensorRequest& request) {
    check_etag(request.etag(), sensor(request.id(), "id").etag(), "etag");
    sensors().erase(request.id());
    propose("delete", request);
    return {};
  }

  v1::Bed operator()(const v1::UpdateBedRequest& request) {
    const std::string& id = request.bed().id();
    const v1::Bed current = bed(id, "bed.id");
    check_etag(request.bed().etag(), current.etag(), "bed.etag");
    v1::BedConfig config = current.config();
    update_fields(request.bed().config(), request.update_mask(), config);
    settle_id(config, id, "bed.config.id");
    put(config, "bed.config");
    return bed_after(propose("update", request), id);
  }

  v1::Bed operator()(const v1::DeleteBedSettingsRequest& request) {
    check_etag(request.etag(), bed(request.id(), "id").etag(), "etag");
    proposal_.settings.mutable_beds()->erase(request.id());
    return bed_after(propose("delete", request), request.id());
  }

  v1::Change operator()(const v1::ApplyConfigRequest& request) {
    for (int i = 0; i < request.sensors_size(); ++i) {
      put(request.sensors(i), fmt::format("sensors[{}]", i));
    }
    for (int i = 0; i < request.beds_size(); ++i) put(request.beds(i), fmt::format("beds[{}]", i));
    return propose("apply", request).change;
  }

  v1::Change operator()(const v1::RollBackChangeRequest& request) {
    const auto& changes = backend_.configurator.changes();
    const auto found = std::find_if(changes.begin(), changes.end(), [&](const v1::Change& change) {
      return change.id() == request.id();
    });
    if (found == changes.end()) {
      throw Error(Error::Kind::not_found, fmt::format("the log holds no change {}", request.id()),
                  "id");
    }
    check_still_as_left(sensors(), found->sensors(), "sensor");
    check_still_as_left(proposal_.settings.beds(), found->beds(), "bed");
    apply(reversed(*found), proposal_.settings);
    return propose(fmt::format("rollback of {}", request.id()), request).change;
  }

 private:
  google::protobuf::Map<std::string, v1::SensorConfig>& sensors() {
    return *proposal_.settings.mutable_sensors();
  }

  v1::Sensor sensor(const std::string& id, const std::string& field) const {
    return backend_.monitor_thread.call(
        [&] { return backend_.monitor.sensor(id, field).resource(); });
  }

  v1::Bed bed(const std::string& id, const std::string& field) const {
    return backend_.monitor_thread.call([&] { return backend_.monitor.bed(id, field).resource(); });
  }

  void claim(const std::string& what, const std::string& id, const std::string& field) {
    check_id(id, field + ".id");
    if (proposal_.fields.emplace(what + "/" + id, field).second) return;
    throw invalid_argument(fmt::format("{} '{}' is listed twice", what, id), field + ".id");
  }

  void put(v1::SensorConfig config, const std::string& field) {
    claim("sensor", config.id(), field);
    v1::SensorConfig& slot = sensors()[config.id()];
    restore_secrets(config, slot);
    slot = std::move(config);
  }

  void put(const v1::BedConfig& config, const std::string& field) {
    claim("bed", config.id(), field);
    if (backend_.monitor_thread.call(
            [&] { return backend_.monitor.listed_beds().contains(config.id()); })) {
      proposal_.listed_beds.insert(config.id());
    }
    (*proposal_.settings.mutable_beds())[config.id()] = config;
  }

  template <class Request>
  Configurator::Outcome propose(const std::string& action, const Request& request) {
    check_fields_are_known(request);
    proposal_.action = action;
    proposal_.validate_only = request.validate_only();
    return backend_.configurator.propose(proposal_);
  }

  v1::Sensor sensor_after(const Configurator::Outcome& outcome, const std::string& id) const {
    if (!proposal_.validate_only) return sensor(id, "sensor.id");
    const SensorPlan& plan = *outcome.plan->sensors().at(id);
    v1::Sensor would_be;
    would_be.set_id(id);
    would_be.set_etag(plan.etag);
    would_be.set_kind(to_message(plan.graph.kind));
    *would_be.mutable_config() = without_secrets(plan.config);
    return would_be;
  }

  v1::Bed bed_after(const Configurator::Outcome& outcome, const std::string& id) const {
    v1::Bed result = bed(id, "bed.id");
    const Plan& plan = *outcome.plan;
    const BedPlan planned =
        plan.beds.contains(id) ? plan.beds.at(id) : plan.bed_without_sensors(id);
    *result.mutable_config() = planned.config;
    backend_.monitor_thread.call(
        [&] { describe_care(planned.usual, backend_.monitor.bed(id, "bed.id").care(), result); });
    return result;
  }

  const Backend& backend_;
  Proposal proposal_;
};

v1::ListChangesResponse list_changes(const Configurator& configurator,
                                     const v1::ListChangesRequest& request) {
  const Page page("changes", request.page_size(), request.page_token());
  const std::optional<int64_t> newest = page.number_key();
  v1::ListChangesResponse response;
  const auto& changes = configurator.changes();
  for (int i = changes.size() - 1; i >= 0; --i) {
    const v1::Change& change = changes[i];
    if (newest && std::cmp_greater(change.id(), *newest)) continue;
    if (!page.has_room(response.changes_size(), std::to_string(change.id()), response)) break;
    *response.add_changes() = without_secrets(change);
  }
  return response;
}

template <class... Requests>
void add_edits(Routes& routes, const Backend& backend) {
  const auto edit = [&backend](const auto& request, const Caller& caller) {
    return Editor(backend, caller)(request);
  };
  (routes.unary<Requests>(backend.config_thread, edit), ...);
}

}  // namespace

void add_config_routes(Routes& routes, const Backend& backend) {
  add_edits<v1::CreateSensorRequest, v1::UpdateSensorRequest, v1::DeleteSensorRequest,
            v1::UpdateBedRequest, v1::DeleteBedSettingsRequest, v1::ApplyConfigRequest,
            v1::RollBackChangeRequest>(routes, backend);
  routes.unary<v1::ListChangesRequest>(backend.config_thread, [&](auto& request, auto&) {
    return list_changes(backend.configurator, request);
  });
}

}  // namespace vitals
