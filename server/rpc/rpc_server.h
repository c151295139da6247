#pragma once

#include <memory>

#include "server/config/address.h"
#include "server/rpc/backend.h"

namespace vitals {

// Serves vitals.v1, with the standard health and reflection services. Destroy it while the
// backend's threads still run.
class RpcServer {
 public:
  // Throws Error when it cannot listen.
  RpcServer(Address address, const Backend& backend);
  ~RpcServer();

  // With the port that was taken.
  const Address& address() const { return address_; }

 private:
  struct Parts;
  Address address_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace vitals
