#pragma once

#include <map>
#include <memory>
#include <string>

#include "server/monitor/monitor.h"
#include "server/mqtt/mailbox.h"
#include "server/mqtt/settings.h"

namespace vitals::mqtt {

// Publishes what a monitor knows, through a thread of its own. Neither it nor its destructor ever
// waits for the network. Use it from the monitor's thread.
class Publisher final : private Outlet {
 public:
  // It publishes the alerts' events that come after `last_sequence`.
  Publisher(const Settings& settings, Monitor& monitor, uint64_t last_sequence);
  Publisher(const Publisher&) = delete;
  Publisher& operator=(const Publisher&) = delete;
  ~Publisher() override;

  // Call it after each of the monitor's ticks.
  void tick(Moment now);
  bool is_connected() const { return mailbox_->is_connected(); }

 private:
  // It is one more subscriber to the alerts, so those of an outage wait in the daemon's log.
  bool ready() const override { return !mailbox_->holds_events(); }
  void send(std::string message) override;
  void close(const std::optional<Error>& /*failure*/) override {}

  const Monitor& monitor_;
  std::shared_ptr<Mailbox> mailbox_ = std::make_shared<Mailbox>();
  std::shared_ptr<Subscription> events_;
  std::map<std::string, uint64_t> posted_sequences_;  // by bed
  SteadyTime next_summary_{};
};

}  // namespace vitals::mqtt
