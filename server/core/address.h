#pragma once

#include <string>

#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "sensors/transport/http/address.h"

namespace vitals {

using http::Address;

// Where the API is served, given the text of `grpc.listen`. Throws Error.
inline Address grpc_address_in(const std::string& listen) {
  return Address::parse(listen.empty() ? "127.0.0.1:50051" : listen);
}

// `setting` is the key that chose the address.
inline Error cannot_listen(const std::string& address, const std::string& setting) {
  return {Error::Kind::unavailable,
          fmt::format("cannot listen on {}: the port is in use or reserved, or the address is not "
                      "this machine's; stop the other program, or change {}",
                      address, setting)};
}

}  // namespace vitals
