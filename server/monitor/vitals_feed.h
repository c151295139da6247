#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "server/core/clock.h"
#include "server/core/outlet.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals {

// Hands each update to the subscribers that want it. Each has a bounded queue, which drops its
// oldest update and says how many it dropped.
class VitalsFeed {
 public:
  // Runs the task on the feed's thread, after the delay.
  using Later = std::function<void(Span delay, std::function<void()> task)>;

  VitalsFeed(std::string boot_id, Later later)
      : boot_id_(std::move(boot_id)), later_(std::move(later)) {}

  void publish(const v1::BedVitals& vitals, const v1::Waveforms& waveforms);
  void publish(const v1::SensorVitals& vitals, const v1::Waveforms& waveforms);

  // `snapshot` holds the latest of everything that the request asks for.
  std::shared_ptr<Subscription> subscribe(const v1::StreamVitalsRequest& request,
                                          v1::StreamVitalsResponse snapshot, Outlet& outlet);

  size_t subscribers() const { return subscribers_.size(); }
  uint64_t dropped() const { return dropped_; }

 private:
  class Subscriber;

  template <class Vitals>
  void fan_out(const Vitals& vitals, const v1::Waveforms& waveforms);
  void send_round();

  std::string boot_id_;
  Later later_;
  bool is_resting_ = false;
  SubscriberList<Subscriber> subscribers_;
  uint64_t dropped_ = 0;
};

}  // namespace vitals
