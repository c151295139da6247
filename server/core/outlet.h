#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/core/error.h"

namespace vitals {

// A stream to one client, which takes one serialised message at a time.
class Outlet {
 public:
  virtual ~Outlet() = default;
  // For the log. Empty if the reader is a part of the daemon.
  virtual std::string caller_name() const { return {}; }
  virtual bool ready() const = 0;
  // Only when ready.
  virtual void send(std::string message) = 0;
  // The same, for a sender that has nothing more. It is pumped again only if it asks ready() too
  // early, which spares its thread a wake-up for each message.
  virtual void send_and_rest(std::string message) { send(std::move(message)); }
  // Ends the stream, with a failure if there is one. It is never ready again.
  virtual void close(const std::optional<Error>& failure) = 0;
};

// What fills an outlet. The outlet's owner keeps it alive, and a feed only refers to it weakly.
class Subscription {
 public:
  virtual ~Subscription() = default;
  // Sends what is due, if the outlet is ready. Called again each time that it becomes so.
  virtual void pump() = 0;
};

// The live subscriptions of a feed.
template <class Subscriber>
class SubscriberList {
 public:
  void add(const std::shared_ptr<Subscriber>& subscriber) {
    std::erase_if(members_, [](const auto& member) { return member.expired(); });
    members_.push_back(subscriber);
  }

  template <class Action>
  void for_each(Action action) const {
    for (const auto& member : members_) {
      if (const auto subscriber = member.lock()) action(*subscriber);
    }
  }

  size_t size() const {
    size_t count = 0;
    for_each([&](const Subscriber&) { ++count; });
    return count;
  }

 private:
  std::vector<std::weak_ptr<Subscriber>> members_;
};

}  // namespace vitals
