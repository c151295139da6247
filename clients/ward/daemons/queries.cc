#include "clients/ward/daemons/queries.h"

#include <google/protobuf/util/time_util.h>

#include "pipeline/core/error.h"

namespace vitals::ward {
namespace {

using google::protobuf::util::TimeUtil;

constexpr int alerts_shown = 100;
constexpr int points_shown = 360;
constexpr int episodes_in_a_page = 1000;

template <class Request>
Request request_of(const Query& query) {
  Request request;
  request.set_bed_id(query.bed_id);
  if constexpr (requires { request.stay_id(); }) request.set_stay_id(query.stay_id);
  request.set_page_size(query.page_size);
  request.set_page_token(query.page_token);
  return request;
}

google::protobuf::Timestamp start_of(const Query& query) {
  return TimeUtil::GetCurrentTime() - TimeUtil::SecondsToDuration(query.span.count());
}

// A daemon that is too old for a list has nothing to put in it, and the rest of a bed's page works.
template <class Ask>
auto or_empty(Ask ask) -> decltype(ask()) {
  try {
    return ask();
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::failed_precondition) throw;
    return {};
  }
}

}  // namespace

api::BedDetail bed_detail(const remote::Client& client, const std::string& bed_id) {
  api::BedDetail detail;
  *detail.mutable_bed() = client.bed(bed_id);
  *detail.mutable_limits() = detail.bed().effective_alerts();

  v1::ListSensorsRequest sensors;
  sensors.set_bed_id(bed_id);
  for (v1::Sensor& sensor : client.all(sensors, &v1::ListSensorsResponse::sensors)) {
    sensor.clear_config();
    sensor.mutable_counters()->clear_stages();
    *detail.add_sensors() = std::move(sensor);
  }

  *detail.mutable_alerts() =
      alerts_of(client, {.bed_id = bed_id, .page_size = alerts_shown}).alerts();
  return detail;
}

v1::ListTrendPointsResponse trends_of(const remote::Client& client, const Query& query) {
  auto request = request_of<v1::ListTrendPointsRequest>(query);
  request.set_page_size(2 * points_shown);
  *request.mutable_start_time() = start_of(query);
  request.mutable_step()->set_seconds(1 + (query.span.count() - 1) / points_shown);
  return client.call<v1::ListTrendPointsResponse>(request);
}

v1::ListEpisodesResponse episodes_of(const remote::Client& client, const Query& query) {
  auto request = request_of<v1::ListEpisodesRequest>(query);
  request.set_page_size(episodes_in_a_page);
  *request.mutable_start_time() = start_of(query);
  return or_empty([&] { return client.merged<v1::ListEpisodesResponse>(request); });
}

v1::ListAlertsResponse alerts_of(const remote::Client& client, const Query& query) {
  auto request = request_of<v1::ListAlertsRequest>(query);
  request.set_include_cleared(true);
  return client.call<v1::ListAlertsResponse>(request);
}

v1::ListActionsResponse actions_of(const remote::Client& client, const Query& query) {
  const auto request = request_of<v1::ListActionsRequest>(query);
  return or_empty([&] { return client.call<v1::ListActionsResponse>(request); });
}

v1::ListStaysResponse stays_of(const remote::Client& client, const Query& query) {
  if (query.stay_id.empty()) {
    const auto request = request_of<v1::ListStaysRequest>(query);
    return or_empty([&] { return client.call<v1::ListStaysResponse>(request); });
  }
  v1::ListStaysResponse one;
  *one.add_stays() = client.stay(query.stay_id);
  return one;
}

}  // namespace vitals::ward
