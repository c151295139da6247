#include "server/mqtt/publisher.h"

#include <thread>

#include <pthread.h>
#include <spdlog/spdlog.h>

#include "server/monitor/pace.h"
#include "server/mqtt/courier.h"

namespace vitals::mqtt {

Publisher::Publisher(const Settings& settings, Monitor& monitor, uint64_t last_sequence)
    : monitor_(monitor) {
  v1::StreamAlertsRequest request;
  request.set_after_sequence(last_sequence);
  events_ = monitor.subscribe(request, *this);
  spdlog::info("publishing to the MQTT broker at {}, under {}/", settings.given.broker(),
               settings.root);
  // Detached, since nothing can interrupt a name lookup.
  std::thread([settings, mailbox = mailbox_] {
    pthread_setname_np(pthread_self(), "mqtt");
    run_courier(settings, *mailbox);
  }).detach();
}

Publisher::~Publisher() { mailbox_->close(); }

void Publisher::tick(Moment now) {
  News news;
  std::map<std::string, uint64_t> sequences;
  for (const auto& [id, bed] : monitor_.beds()) {
    const v1::BedVitals& vitals = bed.resource().vitals();
    sequences[id] = vitals.sequence();
    if (posted_sequences_[id] != vitals.sequence()) news.beds[id] = {vitals, {}, now.steady};
  }
  posted_sequences_ = std::move(sequences);
  if (now.steady >= next_summary_) {
    next_summary_ = now.steady + idle_update_period;
    news.daemon_alerts.emplace();
  }
  for (const auto& [id, alert] : monitor_.alerts().open()) {
    if (const auto bed = news.beds.find(alert.bed_id()); bed != news.beds.end()) {
      bed->second.open_alerts.push_back(alert);
    } else if (news.daemon_alerts && !posted_sequences_.contains(alert.bed_id())) {
      news.daemon_alerts->push_back(alert);
    }
  }
  if (!news.beds.empty() || news.daemon_alerts) {
    news.bed_ids.emplace();
    for (const auto& [id, sequence] : posted_sequences_) news.bed_ids->insert(id);
    mailbox_->post(std::move(news));
  }
  events_->pump();
}

void Publisher::send(std::string message) {
  v1::StreamAlertsResponse response;
  response.ParseFromString(message);
  if (response.snapshot()) spdlog::warn("MQTT misses alert events that are no longer held");
  if (response.events().empty()) return;
  mailbox_->post({.events = {response.events().begin(), response.events().end()}});
}

}  // namespace vitals::mqtt
