#include "server/mqtt/courier.h"

#include <spdlog/spdlog.h>

#include "pipeline/core/printable.h"
#include "sensors/transport/io/backoff.h"
#include "server/mqtt/connection.h"
#include "server/mqtt/discovery.h"
#include "server/mqtt/payloads.h"

namespace vitals::mqtt {
namespace {

constexpr std::chrono::seconds oldest_news{1};
// Two daemons with one `node` throw each other out, and must not do so at full speed.
constexpr std::chrono::seconds lasting_connection{10};
constexpr size_t longest_problem = 400;

// The life of one connection. It publishes in rounds, each only once the broker has confirmed the
// last, so that a stalled broker finds no backlog of old vitals.
class Session {
 public:
  Session(const Settings& settings, Mailbox& mailbox)
      : settings_(settings),
        mailbox_(mailbox),
        connection_(settings, status_message(settings, false)) {
    if (!settings.discovery_prefix.empty()) discovery_.emplace(settings);
  }

  // Returns when the mailbox is closed. Throws Error when the connection fails.
  void run(const std::function<void()>& on_connected) {
    if (!settle()) return;
    on_connected();
    connection_.publish(status_message(settings_, true));
    if (discovery_) {
      for (const std::string& filter : discovery_->filters()) connection_.subscribe(filter);
    }
    for (;;) {
      const News news = mailbox_.take();
      const std::vector<Message> round = messages_of(news);
      for (const Message& message : round) connection_.publish(message);
      if (!round.empty()) connection_.ask_for_receipt();
      if (!settle()) return;
      if (!news.events.empty()) mailbox_.confirm_events();
    }
  }

 private:
  bool settle() {
    do {
      connection_.exchange(mailbox_.bell());
      if (!mailbox_.is_open()) return false;
      for (const Message& message : connection_.take_received()) {
        if (discovery_) discovery_->on_received(message);
      }
    } while (!connection_.is_settled());
    return true;
  }

  std::vector<Message> messages_of(const News& news) {
    const Moment now = Moment::now();
    std::vector<Message> round;
    const auto add = [&](std::vector<Message> more) {
      std::ranges::move(more, std::back_inserter(round));
    };
    for (const v1::AlertEvent& event : news.events) add({event_message(settings_, event)});
    if (discovery_ && news.bed_ids) add(discovery_->keep_only(*news.bed_ids));
    for (const auto& [id, bed] : news.beds) {
      if (discovery_) add(discovery_->announce(bed.vitals));
      if (now.steady - bed.made <= oldest_news) add(bed_messages(settings_, bed));
    }
    if (news.daemon_alerts) add({daemon_alerts_message(settings_, *news.daemon_alerts, now.wall)});
    return round;
  }

  const Settings& settings_;
  Mailbox& mailbox_;
  Connection connection_;
  std::optional<Discovery> discovery_;
};

}  // namespace

void run_courier(const Settings& settings, Mailbox& mailbox) {
  const std::string& broker = settings.given.broker();
  Backoff backoff;
  std::string logged_problem;
  while (mailbox.set_away(true)) {
    std::optional<Moment> connected;
    try {
      Session session(settings, mailbox);
      if (!mailbox.set_away(false)) return;
      session.run([&] {
        connected = Moment::now();
        logged_problem.clear();
        mailbox.set_connected(true);
        spdlog::info("connected to the MQTT broker at {}", broker);
      });
    } catch (const std::exception& failure) {
      if (!mailbox.set_away(false)) return;
      mailbox.set_connected(false);
      if (std::exchange(logged_problem, failure.what()) != failure.what()) {
        spdlog::warn("no connection to the MQTT broker at {} (trying again): {}", broker,
                     printable(failure.what(), longest_problem));
      }
    }
    if (connected && Moment::now() - *connected > lasting_connection) backoff.reset();
    mailbox.pause(backoff.next());
  }
}

}  // namespace vitals::mqtt
