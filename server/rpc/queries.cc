#include "server/rpc/queries.h"

#include <algorithm>
#include <limits>
#include <ranges>
#include <utility>

#include <google/protobuf/util/time_util.h>

#include "pipeline/core/error.h"
#include "server/rpc/paging.h"

namespace vitals {
namespace {

using google::protobuf::util::TimeUtil;

constexpr int64_t usual_trend_range_s = 3600;
constexpr int64_t longest_step_s = 31L * 24 * 3600;

using AlertsById = std::map<uint64_t, v1::Alert>;

Page alert_page(const v1::ListAlertsRequest& request) {
  return {"alerts", request.page_size(), request.page_token()};
}

uint64_t id_limit(const Page& page) {
  return page.number_key().value_or(std::numeric_limits<int64_t>::max());
}

v1::ListAlertsResponse page_of(const AlertsById& alerts, const v1::ListAlertsRequest& request) {
  const Page page = alert_page(request);
  const uint64_t limit = id_limit(page);
  v1::ListAlertsResponse response;
  for (const auto& [id, alert] : std::views::reverse(alerts)) {
    if (id >= limit || (!request.bed_id().empty() && alert.bed_id() != request.bed_id())) continue;
    if (std::cmp_equal(response.alerts_size(), page.size())) {
      response.set_next_page_token(
          page.token_for(std::to_string(response.alerts().rbegin()->id())));
      break;
    }
    *response.add_alerts() = alert;
  }
  return response;
}

// A bed that is no longer configured still has a past.
void check_bed_ever_existed(const Backend& backend, const std::string& id) {
  if (std::ranges::count(backend.history.bed_ids(), id) > 0) return;
  backend.monitor_thread.call([&] { backend.monitor.bed(id, "bed_id"); });
}

int64_t checked_seconds(const google::protobuf::Timestamp& time, const std::string& field) {
  if (time.seconds() >= 0 && time.seconds() <= TimeUtil::kTimestampMaxSeconds)
    return time.seconds();
  throw invalid_argument("give a time between the years 1970 and 9999", field);
}

int64_t step_seconds(const google::protobuf::Duration& step) {
  if (step.seconds() < 0 || step.nanos() < 0 || step.seconds() > longest_step_s) {
    throw invalid_argument("a step lasts from 10 s to 31 days", "step");
  }
  const int64_t whole_s = std::max<int64_t>(1, step.seconds() + (step.nanos() > 0 ? 1 : 0));
  return (whole_s + trend_row_s - 1) / trend_row_s * trend_row_s;
}

TrendQuery trend_query(const v1::ListTrendPointsRequest& request, WallTime now) {
  TrendQuery query{.bed_id = request.bed_id(), .step_s = step_seconds(request.step())};
  query.end_s = request.has_end_time() ? checked_seconds(request.end_time(), "end_time")
                                       : unix_seconds(now) + 1;
  query.start_s = request.has_start_time() ? checked_seconds(request.start_time(), "start_time")
                                           : query.end_s - usual_trend_range_s;
  if (query.start_s >= query.end_s) {
    throw invalid_argument("the start must be before the end", "start_time");
  }
  query.start_s -= query.start_s % query.step_s;
  return query;
}

}  // namespace

v1::ListSensorsResponse list_sensors(const Monitor& monitor,
                                     const v1::ListSensorsRequest& request) {
  const Page page("sensors", request.page_size(), request.page_token());
  if (!request.bed_id().empty()) monitor.bed(request.bed_id(), "bed_id");
  v1::ListSensorsResponse response;
  for (auto next = monitor.sensors().lower_bound(page.key()); next != monitor.sensors().end();
       ++next) {
    const v1::Sensor& sensor = next->second->resource();
    if (!request.bed_id().empty() && sensor.config().bed() != request.bed_id()) continue;
    if (!page.has_room(response.sensors_size(), sensor.id(), response)) break;
    *response.add_sensors() = sensor;
  }
  return response;
}

v1::ListBedsResponse list_beds(const Monitor& monitor, const v1::ListBedsRequest& request) {
  const Page page("beds", request.page_size(), request.page_token());
  v1::ListBedsResponse response;
  auto next = monitor.beds().lower_bound(page.key());
  for (size_t count = 0; next != monitor.beds().end() && count < page.size(); ++next, ++count) {
    *response.add_beds() = next->second.resource();
  }
  if (next != monitor.beds().end()) response.set_next_page_token(page.token_for(next->first));
  return response;
}

v1::ListAlertsResponse list_open_alerts(const Monitor& monitor,
                                        const v1::ListAlertsRequest& request) {
  v1::ListAlertsResponse response = page_of(monitor.alerts().open(), request);
  // A misspelt bed must not pass for one without alerts.
  if (response.alerts().empty() && !request.bed_id().empty()) {
    monitor.bed(request.bed_id(), "bed_id");
  }
  return response;
}

v1::ListAlertsResponse list_all_alerts(const Backend& backend,
                                       const v1::ListAlertsRequest& request) {
  const Page page = alert_page(request);
  if (!request.bed_id().empty()) check_bed_ever_existed(backend, request.bed_id());
  AlertsById alerts =
      backend.monitor_thread.call([&] { return backend.monitor.alerts().open_and_recent(); });
  for (const v1::Alert& stored :
       backend.history.alerts_before(id_limit(page), request.bed_id(), page.size() + 1)) {
    alerts.try_emplace(stored.id(), stored);
  }
  return page_of(alerts, request);
}

v1::ListTrendPointsResponse list_trend_points(const Backend& backend,
                                              const v1::ListTrendPointsRequest& request,
                                              WallTime now) {
  const Page page("trends", request.page_size(), request.page_token());
  TrendQuery query = trend_query(request, now);
  query.start_s = page.number_key().value_or(query.start_s);
  check_bed_ever_existed(backend, request.bed_id());

  v1::ListTrendPointsResponse response;
  response.mutable_step()->set_seconds(query.step_s);
  for (v1::TrendPoint& point : backend.history.trends(query, page.size() + 1)) {
    if (std::cmp_equal(response.points_size(), page.size())) {
      response.set_next_page_token(page.token_for(std::to_string(point.start_time().seconds())));
      break;
    }
    *response.add_points() = std::move(point);
  }
  return response;
}

}  // namespace vitals
