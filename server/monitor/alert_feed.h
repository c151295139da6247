#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/core/outlet.h"
#include "vitals/v1/alert_service.pb.h"

namespace vitals {

// The alerts as the outside may know them: only what has been announced. Each subscriber is a mere
// position in the log, so a slow one loses nothing and costs no memory.
class AlertFeed {
 public:
  using Events = std::vector<v1::AlertEvent>;
  // Reads stored events after a sequence number, and later hands them over on the feed's thread.
  using Fetch = std::function<void(uint64_t after, std::function<void(const Events&)> deliver)>;

  struct Origin {
    std::string boot_id{};
    uint64_t last_sequence = 0;
    std::vector<v1::Alert> open{};
    std::map<std::string, uint64_t> last_stored_by_boot{};
    Events unwritten{};  // the latest, which cannot be fetched until the database can be written
  };

  AlertFeed(Origin origin, Fetch fetch);

  void announce(const v1::AlertEvent& event);
  // Takes what has changed in an open alert without an event. If an event about it is still on its
  // way to the disk, that is done after the event.
  void refresh(const v1::Alert& alert);
  // Events up to this one can be fetched, so memory need not hold them.
  void note_stored(uint64_t sequence);

  std::shared_ptr<Subscription> subscribe(const v1::StreamAlertsRequest& request, Outlet& outlet);

  const std::map<uint64_t, v1::Alert>& open() const { return open_; }
  uint64_t last_sequence() const { return last_sequence_; }
  // The open alerts, and every other one that the disk may not have in its latest form.
  std::map<uint64_t, v1::Alert> open_and_recent() const;
  size_t subscribers() const { return subscribers_.size(); }

 private:
  class Subscriber;

  struct Refresh {
    v1::Alert alert;
    uint64_t number = 0;  // counts those that were taken; 0 while it waits
  };

  void take(Refresh& refresh);
  bool can_resume(const v1::StreamAlertsRequest& request) const;

  std::string boot_id_;
  uint64_t last_sequence_;
  std::map<std::string, uint64_t> last_stored_by_boot_;
  Fetch fetch_;
  std::map<uint64_t, v1::Alert> open_;
  std::map<uint64_t, Refresh> refreshes_;  // the latest of each open alert
  uint64_t last_refresh_ = 0;
  std::deque<v1::AlertEvent> recent_;
  SubscriberList<Subscription> subscribers_;
};

}  // namespace vitals
