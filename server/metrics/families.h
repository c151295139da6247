#pragma once

#include <optional>
#include <vector>

#include <prometheus/metric_family.h>

#include "server/monitor/monitor.h"
#include "vitals/v1/daemon_service.pb.h"

namespace vitals {

// A copy of all that the metrics tell, so that the monitor's thread need not format them.
struct MetricsSnapshot {
  static MetricsSnapshot of(const Monitor& monitor, const v1::Daemon& daemon);

  v1::Daemon daemon{};
  std::vector<v1::BedVitals> beds{};
  std::vector<v1::Sensor> sensors{};
  std::vector<v1::Alert> open_alerts{};
  size_t vitals_subscribers = 0;
  size_t alert_subscribers = 0;
  uint64_t dropped_updates = 0;
  Span lag{};
  size_t sensors_shed = 0;
  std::optional<bool> mqtt_connected{};  // unset without a broker
};

// A value that is unknown has no series.
std::vector<prometheus::MetricFamily> metric_families(const MetricsSnapshot& snapshot);

}  // namespace vitals
