#include "server/rpc/queries.h"
#include "server/rpc/routes.h"

namespace vitals {
namespace {

// A shared credential, such as a nurse station's, may say who is using it, but cannot hide itself.
template <class Request>
Request signed_by(const Caller& caller, Request request) {
  if (caller.is_anonymous) return request;
  const bool is_own = request.actor().empty() || request.actor() == caller.name;
  request.set_actor(is_own ? caller.name : request.actor() + " (" + caller.name + ")");
  return request;
}

template <class Request, class Response>
void add_action(Routes& routes, const Backend& backend,
                void (Monitor::*action)(const Request&, Moment, Monitor::Done<Response>)) {
  routes.deferred<Request>(
      backend.monitor_thread,
      [&backend, action](const Request& request, const Caller& caller, const Route::Reply& reply) {
        (backend.monitor.*action)(signed_by(caller, request), read_clocks(), reply);
      });
}

// Open alerts never wait for the disk.
void list_alerts(const Backend& backend, const v1::ListAlertsRequest& request,
                 const Route::Reply& reply) {
  if (!request.include_cleared()) return reply(list_open_alerts(backend.monitor, request));
  backend.history_thread.post([&backend, request, reply] {
    try {
      reply(list_all_alerts(backend, request));
    } catch (const std::exception& failure) {
      reply.fail(failure);
    }
  });
}

}  // namespace

void add_monitoring_routes(Routes& routes, const Backend& backend) {
  Worker& thread = backend.monitor_thread;
  Monitor& monitor = backend.monitor;
  routes.unary<v1::GetDaemonRequest>(thread, [&](auto&, auto&) { return backend.daemon; });
  routes.unary<v1::ListSensorsRequest>(
      thread, [&](auto& request, auto&) { return list_sensors(monitor, request); });
  routes.unary<v1::GetSensorRequest>(
      thread, [&](auto& request, auto&) { return monitor.sensor(request.id(), "id").resource(); });
  routes.unary<v1::ListBedsRequest>(
      thread, [&](auto& request, auto&) { return list_beds(monitor, request); });
  routes.unary<v1::GetBedRequest>(
      thread, [&](auto& request, auto&) { return monitor.bed(request.id(), "id").resource(); });
  routes.unary<v1::ListTrendPointsRequest>(backend.history_thread, [&](auto& request, auto&) {
    return list_trend_points(backend, request, read_clocks().wall);
  });
  routes.deferred<v1::ListAlertsRequest>(thread, [&](const auto& request, auto&, auto& reply) {
    list_alerts(backend, request, reply);
  });

  const auto subscribe = [&](const auto& request, Outlet& outlet) {
    return monitor.subscribe(request, outlet);
  };
  routes.stream<v1::StreamVitalsRequest>(thread, subscribe);
  routes.stream<v1::StreamAlertsRequest>(thread, subscribe);

  add_action(routes, backend, &Monitor::declare_empty);
  add_action(routes, backend, &Monitor::acknowledge);
  add_action(routes, backend, &Monitor::pause);
}

}  // namespace vitals
