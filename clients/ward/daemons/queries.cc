#include "clients/ward/daemons/queries.h"

#include <google/protobuf/util/time_util.h>

namespace vitals::ward {
namespace {

using google::protobuf::util::TimeUtil;

constexpr int alerts_shown = 100;
constexpr int points_shown = 360;

}  // namespace

api::BedDetail bed_detail(const remote::Client& client, const std::string& bed_id) {
  api::BedDetail detail;
  *detail.mutable_limits() = client.bed(bed_id).effective_alerts();

  v1::ListSensorsRequest sensors;
  sensors.set_bed_id(bed_id);
  for (v1::Sensor& sensor : client.all(sensors, &v1::ListSensorsResponse::sensors)) {
    sensor.clear_config();
    sensor.mutable_counters()->clear_stages();
    *detail.add_sensors() = std::move(sensor);
  }

  v1::ListAlertsRequest alerts;
  alerts.set_bed_id(bed_id);
  alerts.set_include_cleared(true);
  alerts.set_page_size(alerts_shown);
  *detail.mutable_alerts() = client.call<v1::ListAlertsResponse>(alerts).alerts();
  return detail;
}

v1::ListTrendPointsResponse bed_trends(const remote::Client& client, const std::string& bed_id,
                                       std::chrono::seconds span) {
  v1::ListTrendPointsRequest request;
  request.set_bed_id(bed_id);
  request.set_page_size(2 * points_shown);
  *request.mutable_start_time() =
      TimeUtil::GetCurrentTime() - TimeUtil::SecondsToDuration(span.count());
  request.mutable_step()->set_seconds(1 + (span.count() - 1) / points_shown);
  return client.call<v1::ListTrendPointsResponse>(request);
}

}  // namespace vitals::ward
