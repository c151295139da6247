#include "server/sinks/mqtt/publish_loop.h"

#include <spdlog/spdlog.h>

#include "pipeline/core/printable.h"
#include "sensors/transport/io/backoff.h"
#include "server/core/clock.h"
#include "server/sinks/mqtt/connection.h"
#include "server/sinks/mqtt/discovery.h"
#include "server/sinks/mqtt/payloads.h"

namespace vitals::mqtt {
namespace {

constexpr std::chrono::seconds oldest_report{1};
// Two daemons with one `node` throw each other out, and must not do so at full speed.
constexpr std::chrono::seconds lasting_connection{10};
constexpr size_t longest_problem = 400;

// The life of one connection. It publishes in rounds, each only once the broker has confirmed the
// last, so that a stalled broker finds no backlog of old vitals.
class Session {
 public:
  Session(const Settings& settings, Outbox& outbox)
      : settings_(settings),
        outbox_(outbox),
        connection_(settings, status_message(settings, false)) {
    if (!settings.discovery_prefix.empty()) discovery_.emplace(settings);
  }

  // Returns when the outbox is closed. Throws Error when the connection fails.
  void run(const std::function<void()>& on_connected) {
    if (!settle()) return;
    on_connected();
    connection_.publish(status_message(settings_, true));
    if (discovery_) {
      for (const std::string& filter : discovery_->filters()) connection_.subscribe(filter);
    }
    for (;;) {
      const Pending pending = outbox_.take();
      const std::vector<Message> round = messages_of(pending);
      for (const Message& message : round) connection_.publish(message);
      if (!round.empty()) connection_.ask_for_receipt();
      if (!settle()) return;
      if (!pending.events.empty()) outbox_.confirm_events();
    }
  }

 private:
  bool settle() {
    do {
      connection_.exchange(outbox_.wake_descriptor());
      if (!outbox_.is_open()) return false;
      for (const Message& message : connection_.take_received()) {
        if (discovery_) discovery_->on_received(message);
      }
    } while (!connection_.is_settled());
    return true;
  }

  std::vector<Message> messages_of(const Pending& pending) {
    const Moment now = read_clocks();
    std::vector<Message> round;
    const auto add = [&](std::vector<Message> more) {
      std::ranges::move(more, std::back_inserter(round));
    };
    for (const v1::AlertEvent& event : pending.events) add({event_message(settings_, event)});
    if (!pending.update) return round;
    const SinkUpdate& update = *pending.update;
    if (discovery_) add(discovery_->keep_only(update.bed_ids));
    for (const auto& [id, bed] : update.beds) {
      if (discovery_) add(discovery_->announce(bed.vitals));
      if (now.steady - bed.made <= oldest_report) add(bed_messages(settings_, bed));
    }
    if (update.other_alerts)
      add({daemon_alerts_message(settings_, *update.other_alerts, now.wall)});
    return round;
  }

  const Settings& settings_;
  Outbox& outbox_;
  Connection connection_;
  std::optional<Discovery> discovery_;
};

}  // namespace

void run_publish_loop(const Settings& settings, Outbox& outbox) {
  const std::string& broker = settings.given.broker();
  Backoff backoff;
  std::string logged_problem;
  while (outbox.set_blocking(true)) {
    std::optional<Moment> connected;
    try {
      Session session(settings, outbox);
      if (!outbox.set_blocking(false)) return;
      session.run([&] {
        connected = read_clocks();
        logged_problem.clear();
        outbox.set_connected(true);
        spdlog::info("connected to the MQTT broker at {}", broker);
      });
    } catch (const std::exception& failure) {
      if (!outbox.set_blocking(false)) return;
      outbox.set_connected(false);
      if (std::exchange(logged_problem, failure.what()) != failure.what()) {
        spdlog::warn("no connection to the MQTT broker at {} (trying again): {}", broker,
                     printable(failure.what(), longest_problem));
      }
    }
    if (connected && read_clocks() - *connected > lasting_connection) backoff.reset();
    outbox.pause(backoff.next());
  }
}

}  // namespace vitals::mqtt
