#pragma once

#include <functional>
#include <memory>
#include <string>

#include "server/access/tls_files.h"
#include "server/config/address.h"

namespace vitals {

// Answers "GET /metrics" over TLS, to those who give a token as their password. Debian's CivetWeb,
// which serves the plain endpoint, crashes on a TLS connection with OpenSSL 3.
class SecureEndpoint {
 public:
  struct Handlers {
    std::function<bool(const std::string& token)> accepts;
    std::function<std::string()> page;
  };

  // Fills in the port that was taken. Throws Error when it cannot listen.
  SecureEndpoint(Address& address, const TlsFiles& tls, Handlers handlers);
  ~SecureEndpoint();

 private:
  struct Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace vitals
