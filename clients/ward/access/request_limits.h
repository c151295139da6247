#pragma once

#include <functional>
#include <list>
#include <map>
#include <memory>
#include <string>

#include "clients/ward/common/clock.h"
#include "sensors/transport/http/message.h"
#include "sensors/transport/http/rate_limit.h"

namespace vitals::ward {

// Keeps each client to a rate of requests and a number of WebSockets. Use it on the server's
// thread.
class RequestLimits {
 public:
  static constexpr size_t most_channels = 500;
  static constexpr ptrdiff_t most_channels_of_one_peer = 200;

  // Answers to alerts have one of their own, which no other request uses up.
  enum class Allowance { answers, other };

  // Calls `serve` at once, or from a later advance(). Throws Error if that would be too late.
  void add(Allowance allowance, const std::string& client, Time now, std::function<void()> serve);
  void advance(Time now);

  // Throws Error unless the peer may open another WebSocket.
  void check_room_for_channel(const std::string& peer);
  void count_channel(const std::string& peer, const std::shared_ptr<http::Channel>& channel);

  // In Prometheus's text format.
  http::Response metrics() const;

 private:
  struct Account {
    const char* name;
    http::RateLimit rate;
    uint64_t slowed = 0;
    uint64_t refused = 0;
  };

  Account answers_{"answers", {/*calls_per_s=*/20, /*burst=*/500}};
  Account other_{"other", {/*calls_per_s=*/200, /*burst=*/2000}};
  std::multimap<Time, std::function<void()>> waiting_;                        // by when each is due
  std::list<std::pair<std::string, std::weak_ptr<http::Channel>>> channels_;  // with their peers
};

}  // namespace vitals::ward
