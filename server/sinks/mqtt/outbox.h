#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <vector>

#include "sensors/transport/io/descriptor.h"
#include "server/sinks/sink.h"

namespace vitals::mqtt {

// What is waiting to be published. A later state replaces an earlier one, so it does not grow.
struct Pending {
  std::optional<SinkUpdate> update{};
  std::vector<v1::AlertEvent> events{};  // they stay until the broker has confirmed them
};

// All that the publishing thread shares with the daemon, which it may outlive.
class Outbox {
 public:
  Outbox();

  // For the daemon.
  void post(const SinkUpdate& update);
  void post(std::span<const v1::AlertEvent> events);
  bool holds_events() const;
  bool is_connected() const;
  // Waits for the thread to end, unless it is in a blocking call: it then ends in silence later.
  void close();

  // For the thread. This descriptor becomes readable when something is posted, or on closing.
  int wake_descriptor() const { return wake_.get(); }
  // Resets that descriptor, and tells whether to go on.
  bool is_open();
  Pending take();
  void confirm_events();
  void set_connected(bool is_connected);
  void pause(Span span);
  // While it is in a blocking call, the thread touches nothing of the daemon's, not even the log.
  // Returns whether to go on.
  bool set_blocking(bool is_blocking);

 private:
  Descriptor wake_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Pending pending_;
  bool is_connected_ = false;
  bool is_blocking_ = true;
  bool is_closed_ = false;
};

}  // namespace vitals::mqtt
