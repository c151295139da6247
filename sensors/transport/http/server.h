#pragma once

#include <chrono>
#include <functional>
#include <memory>

#include "sensors/transport/http/address.h"
#include "sensors/transport/http/message.h"
#include "sensors/transport/http/tls.h"

namespace vitals::http {

// Serves HTTP or HTTPS on one thread. It must outlast every Reply and Channel that it hands out.
// Beyond 500 connections, or 200 from one address, it closes the oldest of the address that has
// most. Channels do not count, so a handler that opens them must limit them.
class Server {
 public:
  // Listens at once. With no source, it serves plain HTTP. Throws Error.
  Server(const Address& address, TlsSource tls);
  ~Server();

  // With the port that was taken.
  const Address& address() const { return address_; }

  // From now on, SIGTERM and SIGINT call stop() instead of ending the process.
  void stop_on_signals();
  // Safe from any thread, and also before run().
  void stop();

  // Calls `handler` and `tick` on this thread until it is stopped. If either throws, it can be
  // called again with the same handler.
  void run(const Handler& handler, std::chrono::milliseconds tick_period,
           const std::function<void()>& tick);

 private:
  struct Listener;

  Address address_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace vitals::http
