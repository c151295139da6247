#pragma once

#include <map>
#include <string>
#include <vector>

#include "server/access/certificate_expiry.h"
#include "server/sinks/sink.h"
#include "vitals/v1/daemon_service.pb.h"
#include "vitals/v1/sensor_service.pb.h"

namespace vitals {

// Calls to the API whose client had asked too much.
struct LimitedCalls {
  uint64_t slowed = 0;
  uint64_t refused = 0;
};

// A copy of all that the daemon knows just now, for a sink that is asked rather than told.
struct DaemonStatus {
  v1::Daemon daemon{};
  std::vector<v1::BedVitals> beds{};
  std::vector<v1::Sensor> sensors{};
  std::vector<v1::Alert> open_alerts{};
  size_t vitals_subscribers = 0;
  size_t alert_subscribers = 0;
  uint64_t dropped_updates = 0;
  Span lag{};
  size_t sensors_shed = 0;
  std::map<std::string, SinkHealth> sinks{};  // by key
  CertificateExpiries certificate_expiries{};
  std::vector<std::string> certificate_problems{};
  std::map<std::string, LimitedCalls> limited_calls{};  // by allowance
};

}  // namespace vitals
