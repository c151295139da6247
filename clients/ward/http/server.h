#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>

#include "clients/ward/http/address.h"
#include "clients/ward/http/message.h"
#include "clients/ward/http/tls.h"

namespace vitals::ward::http {

// Serves HTTP or HTTPS on one thread. It must outlast every Reply and Channel that it hands out.
class Server {
 public:
  // Listens at once. Throws Error.
  Server(const Address& address, const std::optional<Tls>& tls);
  ~Server();

  // With the port that was taken.
  const Address& address() const { return address_; }

  // Calls `handler` and `tick` on this thread, until SIGTERM or SIGINT.
  void run(const Handler& handler, std::chrono::milliseconds tick_period,
           const std::function<void()>& tick);

 private:
  struct Listener;

  Address address_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace vitals::ward::http
