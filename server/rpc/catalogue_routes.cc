#include "sensors/formats/catalogue/catalogue.h"
#include "server/config/allow_list.h"
#include "server/config/devices.h"
#include "server/rpc/backend.h"
#include "server/rpc/paging.h"
#include "server/rpc/routes.h"

// What a configuration can be made of, and what has been made of it.
namespace vitals {
namespace {

v1::ListStageTypesResponse list_stage_types(const v1::ListStageTypesRequest& request) {
  const Page page("stages", request.page_size(), request.page_token());
  v1::ListStageTypesResponse response;
  for (const StageType& type : stage_types()) {
    if (type.name < page.key()) continue;
    if (!page.has_room(response.stage_types_size(), type.name, response)) break;
    *response.add_stage_types() = describe_stage_type(type);
  }
  return response;
}

Resource resource_of(const v1::Device& device) {
  if (device.kind() == v1::Device::KIND_AUDIO) return {Resource::Kind::sound, device.name()};
  const bool is_iio = device.kind() == v1::Device::KIND_IIO;
  return {is_iio ? Resource::Kind::iio : Resource::Kind::device, device.name()};
}

v1::ListDevicesResponse list_devices(const Configurator& configurator,
                                     const v1::ListDevicesRequest& request) {
  const Page page("devices", request.page_size(), request.page_token());
  const AllowList allow_list(configurator.file());
  std::map<std::string, std::string> users;
  for (const auto& [id, sensor] : configurator.settings().sensors()) {
    for (const Resource& used : resources_of(sensor)) {
      users[used.name.starts_with('/') ? resolved(used.name) : used.name] = id;
    }
  }
  v1::ListDevicesResponse response;
  for (v1::Device& device : find_devices()) {
    if (device.name() < page.key()) continue;
    if (!page.has_room(response.devices_size(), device.name(), response)) break;
    device.set_allowed(allow_list.permits(resource_of(device)));
    device.set_sensor_id(users[device.name()]);
    *response.add_devices() = device;
  }
  return response;
}

}  // namespace

void add_catalogue_routes(Routes& routes, const Backend& backend) {
  routes.unary<v1::ListStageTypesRequest>(
      backend.frames_thread, [](auto& request, auto&) { return list_stage_types(request); });
  routes.unary<v1::GetSensorGraphRequest>(backend.frames_thread, [&](auto& request, auto&) {
    return describe_graph(backend.configurator.plan()->sensor(request.id(), "id").graph);
  });
  routes.unary<v1::ListDevicesRequest>(backend.config_thread, [&](auto& request, auto&) {
    return list_devices(backend.configurator, request);
  });
}

}  // namespace vitals
