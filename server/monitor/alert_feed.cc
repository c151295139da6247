#include "server/monitor/alert_feed.h"

#include <optional>

namespace vitals {
namespace {

constexpr size_t events_kept_at_hand = 256;
constexpr int events_per_message = 100;

}  // namespace

class AlertFeed::Subscriber final : public Subscription,
                                    public std::enable_shared_from_this<Subscriber> {
 public:
  Subscriber(const AlertFeed& feed, Outlet& outlet, std::optional<uint64_t> position,
             bool wants_refreshes)
      : feed_(feed), outlet_(outlet), position_(position), wants_refreshes_(wants_refreshes) {}

  void pump() override {
    if (!outlet_.ready() || fetching_) return;
    if (!position_) return send_snapshot();
    if (*position_ == feed_.last_sequence_) {
      send_refreshes();
    } else if (!feed_.recent_.empty() && *position_ + 1 >= feed_.recent_.front().sequence()) {
      send_next_of(feed_.recent_);
    } else {
      fetching_ = true;
      feed_.fetch_(*position_, [weak = weak_from_this()](const Events& events) {
        if (const auto self = weak.lock()) self->on_fetched(events);
      });
    }
  }

 private:
  void on_fetched(const Events& events) {
    fetching_ = false;
    if (outlet_.ready()) send_next_of(events);
  }

  template <class Log>
  void send_next_of(const Log& events) {
    v1::StreamAlertsResponse message;
    for (const v1::AlertEvent& event : events) {
      if (message.events_size() == events_per_message || *position_ == feed_.last_sequence_) break;
      if (event.sequence() != *position_ + 1) continue;
      *message.add_events() = event;
      ++*position_;
    }
    if (message.events().empty()) return send_snapshot();  // the next event is no longer held
    send(std::move(message));
  }

  // Only after every event, so that it never runs ahead of one.
  void send_refreshes() {
    v1::StreamAlertsResponse message;
    for (const auto& [id, refresh] : feed_.refreshes_) {
      if (wants_refreshes_ && refresh.number > last_refresh_) {
        *message.add_refreshed_alerts() = feed_.open_.at(id);
      }
    }
    last_refresh_ = feed_.last_refresh_;
    if (!greeted_ || !message.refreshed_alerts().empty()) send(std::move(message));
  }

  void send_snapshot() {
    v1::StreamAlertsResponse message;
    message.set_snapshot(true);
    for (const auto& [id, alert] : feed_.open_) *message.add_open_alerts() = alert;
    position_ = feed_.last_sequence_;
    last_refresh_ = feed_.last_refresh_;
    send(std::move(message));
  }

  void send(v1::StreamAlertsResponse message) {
    message.set_boot_id(feed_.boot_id_);
    message.set_sequence(*position_);
    greeted_ = true;
    outlet_.send(message.SerializeAsString());
  }

  const AlertFeed& feed_;
  Outlet& outlet_;
  std::optional<uint64_t> position_;  // the last event sent; empty when a snapshot is due
  bool wants_refreshes_;
  uint64_t last_refresh_ = 0;
  bool greeted_ = false;
  bool fetching_ = false;
};

AlertFeed::AlertFeed(Origin origin, Fetch fetch)
    : boot_id_(std::move(origin.boot_id)),
      last_sequence_(origin.last_sequence),
      last_stored_by_boot_(std::move(origin.last_stored_by_boot)),
      fetch_(std::move(fetch)),
      recent_(origin.unwritten.begin(), origin.unwritten.end()) {
  for (const v1::Alert& alert : origin.open) open_[alert.id()] = alert;
}

void AlertFeed::announce(const v1::AlertEvent& event) {
  const uint64_t id = event.alert().id();
  if (event.alert().state() == v1::ALERT_STATE_CLEARED) {
    open_.erase(id);
    refreshes_.erase(id);
  } else {
    open_[id] = event.alert();
    if (const auto later = refreshes_.find(id); later != refreshes_.end()) take(later->second);
  }
  last_sequence_ = event.sequence();
  recent_.push_back(event);
  subscribers_.for_each([](Subscription& subscriber) { subscriber.pump(); });
}

void AlertFeed::refresh(const v1::Alert& alert) {
  take(refreshes_[alert.id()] = {alert});
  subscribers_.for_each([](Subscription& subscriber) { subscriber.pump(); });
}

void AlertFeed::take(Refresh& refresh) {
  const v1::Alert& later = refresh.alert;
  const auto open = open_.find(later.id());
  if (open == open_.end()) return;
  v1::Alert& known = open->second;
  if (known.state() != later.state() || known.occurrence_count() != later.occurrence_count())
    return;
  known.set_detail(later.detail());
  known.set_episode_count(later.episode_count());
  known.set_priority(later.priority());
  refresh.number = ++last_refresh_;
}

void AlertFeed::note_stored(uint64_t sequence) {
  while (recent_.size() > events_kept_at_hand && recent_.front().sequence() <= sequence) {
    recent_.pop_front();
  }
}

std::shared_ptr<Subscription> AlertFeed::subscribe(const v1::StreamAlertsRequest& request,
                                                   Outlet& outlet) {
  std::optional<uint64_t> position;
  if (can_resume(request)) position = request.after_sequence();
  std::shared_ptr<Subscription> subscriber =
      std::make_shared<Subscriber>(*this, outlet, position, request.with_refreshes());
  subscribers_.add(subscriber);
  return subscriber;
}

std::map<uint64_t, v1::Alert> AlertFeed::open_and_recent() const {
  std::map<uint64_t, v1::Alert> alerts;
  for (const v1::AlertEvent& event : recent_) alerts[event.alert().id()] = event.alert();
  for (const auto& [id, alert] : open_) alerts[id] = alert;
  return alerts;
}

// A run whose disk had failed may have announced numbers that a later run has used again.
bool AlertFeed::can_resume(const v1::StreamAlertsRequest& request) const {
  if (!request.has_after_sequence() || request.after_sequence() > last_sequence_) return false;
  if (request.boot_id().empty() || request.boot_id() == boot_id_) return true;
  const auto boot = last_stored_by_boot_.find(request.boot_id());
  return boot != last_stored_by_boot_.end() && request.after_sequence() <= boot->second;
}

}  // namespace vitals
