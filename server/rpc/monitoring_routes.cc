#include "server/rpc/night_query.h"
#include "server/rpc/queries.h"
#include "server/rpc/routes.h"
#include "server/rpc/stay_queries.h"

namespace vitals {
namespace {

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
  routes.unary<v1::ListEpisodesRequest>(backend.history_thread, [&](auto& request, auto&) {
    return list_episodes(backend, request);
  });
  routes.unary<v1::GetNightReportRequest>(backend.history_thread, [&](auto& request, auto&) {
    return get_night_report(backend, request, read_clocks().wall);
  });
  routes.unary<v1::ListStaysRequest>(
      backend.history_thread, [&](auto& request, auto&) { return list_stays(backend, request); });
  routes.unary<v1::ListActionsRequest>(
      backend.history_thread, [&](auto& request, auto&) { return list_actions(backend, request); });
  routes.deferred<v1::ListAlertsRequest>(thread, [&](const auto& request, auto&, auto& reply) {
    list_alerts(backend, request, reply);
  });

  const auto subscribe = [&](const auto& request, Outlet& outlet) {
    return monitor.subscribe(request, outlet);
  };
  routes.stream<v1::StreamVitalsRequest>(thread, subscribe);
  routes.stream<v1::StreamAlertsRequest>(thread, subscribe);
}

}  // namespace vitals
