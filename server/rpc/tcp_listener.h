#pragma once

#include <functional>
#include <memory>

#include "server/core/address.h"

namespace vitals {

// Accepts TCP connections on a thread of its own. gRPC's own listener gives up for good the first
// time that the process has no file descriptor left; this one tries again.
class TcpListener {
 public:
  // The handler owns `connection`, which does not block.
  using Handler = std::function<void(int listening_socket, int connection)>;

  // Takes the port at once. `setting` is the key that chose it. Throws Error.
  TcpListener(const Address& address, const std::string& setting);
  ~TcpListener();

  uint16_t port() const;
  void start(Handler handler);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace vitals
