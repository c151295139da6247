#include "server/monitor/vitals_feed.h"

#include <deque>
#include <set>
#include <utility>

namespace vitals {
namespace {

// A queue holds a few seconds of updates, and a short burst however little it follows.
constexpr size_t queued_seconds = 4;
constexpr size_t queued_burst = 32;

// A message costs far more than an update in it. After a round to many subscribers, the feed rests
// and lets updates gather, which bounds the messages of a second however many beds there are.
constexpr int least_messages_to_rest = 10;
constexpr std::chrono::microseconds rest_per_message{80};

// A serialised response that holds one update. Protobuf reads messages set end to end as one, so
// an update is serialised once, whatever the number of subscribers and however each batches it.
using Fragment = std::shared_ptr<const std::string>;

v1::BedVitals& add(v1::StreamVitalsResponse& response, const v1::BedVitals& vitals) {
  return *response.add_beds() = vitals;
}

v1::SensorVitals& add(v1::StreamVitalsResponse& response, const v1::SensorVitals& vitals) {
  return *response.add_sensors() = vitals;
}

}  // namespace

class VitalsFeed::Subscriber final : public Subscription {
 public:
  Subscriber(VitalsFeed& feed, const v1::StreamVitalsRequest& request,
             v1::StreamVitalsResponse snapshot, Outlet& outlet)
      : feed_(feed),
        outlet_(outlet),
        beds_(request.bed_ids().begin(), request.bed_ids().end()),
        sensors_(request.sensor_ids().begin(), request.sensor_ids().end()),
        wants_waveforms_(request.include_waveforms()),
        capacity_(queued_burst + queued_seconds * (snapshot.beds_size() + snapshot.sensors_size())),
        head_(std::move(snapshot)) {
    head_.set_snapshot(true);
  }

  bool wants(const v1::BedVitals& vitals) const {
    return (beds_.empty() && sensors_.empty()) || beds_.contains(vitals.bed_id());
  }
  bool wants(const v1::SensorVitals& vitals) const { return sensors_.contains(vitals.sensor_id()); }
  bool wants_waveforms() const { return wants_waveforms_; }

  void offer(const Fragment& update) {
    if (queue_.size() == capacity_) {
      queue_.pop_front();
      head_.set_dropped_count(head_.dropped_count() + 1);
      ++feed_.dropped_;
    }
    queue_.push_back(update);
  }

  void pump() override {
    if (!feed_.is_resting_ || head_.snapshot()) send();
  }

  // Returns whether it did.
  bool send() {
    if ((queue_.empty() && !head_.snapshot()) || !outlet_.ready()) return false;
    head_.set_boot_id(feed_.boot_id_);
    head_.set_sequence(++sent_);
    std::string message = head_.SerializeAsString();
    if (!head_.snapshot()) {
      for (const Fragment& update : queue_) message += *update;
      queue_.clear();
    }
    head_.Clear();
    queue_.empty() ? outlet_.send_and_rest(std::move(message)) : outlet_.send(std::move(message));
    return true;
  }

 private:
  VitalsFeed& feed_;
  Outlet& outlet_;
  std::set<std::string> beds_;
  std::set<std::string> sensors_;
  bool wants_waveforms_;
  size_t capacity_;
  v1::StreamVitalsResponse head_;  // of the next message
  std::deque<Fragment> queue_;
  uint64_t sent_ = 0;
};

template <class Vitals>
void VitalsFeed::fan_out(const Vitals& vitals, const v1::Waveforms& waveforms) {
  Fragment plain;
  Fragment with_waveforms;
  subscribers_.for_each([&](Subscriber& subscriber) {
    if (!subscriber.wants(vitals)) return;
    Fragment& fragment = subscriber.wants_waveforms() ? with_waveforms : plain;
    if (!fragment) {
      v1::StreamVitalsResponse response;
      Vitals& update = add(response, vitals);
      if (subscriber.wants_waveforms()) *update.mutable_waveforms() = waveforms;
      fragment = std::make_shared<const std::string>(response.SerializeAsString());
    }
    subscriber.offer(fragment);
  });
  if (!is_resting_ && (plain || with_waveforms)) send_round();
}

void VitalsFeed::send_round() {
  int messages = 0;
  subscribers_.for_each([&](Subscriber& subscriber) { messages += subscriber.send() ? 1 : 0; });
  is_resting_ = messages >= least_messages_to_rest;
  if (is_resting_) later_(messages * rest_per_message, [this] { send_round(); });
}

void VitalsFeed::publish(const v1::BedVitals& vitals, const v1::Waveforms& waveforms) {
  fan_out(vitals, waveforms);
}

void VitalsFeed::publish(const v1::SensorVitals& vitals, const v1::Waveforms& waveforms) {
  fan_out(vitals, waveforms);
}

std::shared_ptr<Subscription> VitalsFeed::subscribe(const v1::StreamVitalsRequest& request,
                                                    v1::StreamVitalsResponse snapshot,
                                                    Outlet& outlet) {
  auto subscriber = std::make_shared<Subscriber>(*this, request, std::move(snapshot), outlet);
  subscribers_.add(subscriber);
  return subscriber;
}

}  // namespace vitals
