#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "vitals/v1/alert_service.pb.h"
#include "vitals/v1/bed_service.pb.h"
#include "vitals/v1/daemon_service.pb.h"
#include "vitals/v1/sensor_service.pb.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals::remote {

// A daemon's API as blocking calls, safe from any thread. Each throws Error.
class Client {
 public:
  // Returns whether to go on.
  template <class Message>
  using Reader = std::function<bool(const Message&)>;

  explicit Client(const std::string& address);
  ~Client();

  const std::string& address() const { return address_; }

  v1::Daemon daemon() const;
  v1::Bed bed(const std::string& id) const;
  v1::Sensor sensor(const std::string& id) const;

  // These read page after page.
  std::vector<v1::Bed> beds() const;
  std::vector<v1::Sensor> sensors() const;
  void list(v1::ListAlertsRequest request, const Reader<v1::Alert>& read) const;
  void list(v1::ListTrendPointsRequest request, const Reader<v1::TrendPoint>& read) const;

  v1::Alert acknowledge(uint64_t id, const std::string& actor) const;
  v1::Alert pause(uint64_t id, const std::string& actor, int64_t duration_s) const;
  v1::Bed declare_empty(const std::string& id, const std::string& actor) const;

  // These return only when the reader or `stop` asks for it.
  void stream(const v1::StreamVitalsRequest& request, const Reader<v1::StreamVitalsResponse>& read,
              const std::stop_token& stop = {}) const;
  void stream(const v1::StreamAlertsRequest& request, const Reader<v1::StreamAlertsResponse>& read,
              const std::stop_token& stop = {}) const;

 private:
  struct Stubs;

  std::string address_;
  std::unique_ptr<Stubs> stubs_;
};

}  // namespace vitals::remote
