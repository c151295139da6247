#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "server/core/outlet.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals {

// Hands each update to the subscribers that want it. Each has a bounded queue, which drops its
// oldest update and says how many it dropped.
class VitalsFeed {
 public:
  explicit VitalsFeed(std::string boot_id) : boot_id_(std::move(boot_id)) {}

  void publish(const v1::BedVitals& vitals, const v1::Waveforms& waveforms);
  void publish(const v1::SensorVitals& vitals, const v1::Waveforms& waveforms);

  // `snapshot` holds the latest of everything that the request asks for.
  std::shared_ptr<Subscription> subscribe(const v1::StreamVitalsRequest& request,
                                          v1::StreamVitalsResponse snapshot, Outlet& outlet);

  size_t subscribers() const { return audience_.size(); }
  uint64_t dropped() const { return dropped_; }

 private:
  class Subscriber;

  template <class Vitals>
  void fan_out(const Vitals& vitals, const v1::Waveforms& waveforms);

  std::string boot_id_;
  Audience<Subscriber> audience_;
  uint64_t dropped_ = 0;
};

}  // namespace vitals
