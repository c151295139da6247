#pragma once

#include <memory>

#include "server/access/served_tls.h"
#include "server/core/address.h"
#include "server/rpc/allowances.h"
#include "server/rpc/routes.h"

namespace vitals {

// Serves vitals.v1, with the standard health and reflection services. Every call passes the
// authorizer, with the role that its method's descriptor asks for. Destroy it while the routes'
// workers run.
class RpcServer {
 public:
  // `tls` is null for none. Throws Error when it cannot listen.
  RpcServer(Address address, const ServedTls* tls, const Authorizer& authorizer,
            const Allowances& allowances, Routes routes);
  ~RpcServer();

  // With the port that was taken.
  const Address& address() const { return address_; }

 private:
  struct Parts;
  Address address_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace vitals
