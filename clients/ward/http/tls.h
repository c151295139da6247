#pragma once

#include <memory>
#include <string>

#include <openssl/types.h>

namespace vitals::ward::http {

// A server's certificate and key, ready for use.
class Tls {
 public:
  // Checks that they belong together, and that the key is private. Throws Error, whose field() is
  // "certificate" or "key".
  Tls(const std::string& certificate_file, const std::string& key_file);

  // A new reference, which the caller must free.
  SSL_CTX* share_context() const;
  // As secret as the key, and the same after a restart.
  const std::string& secret() const { return secret_; }

 private:
  std::shared_ptr<SSL_CTX> context_;
  std::string secret_;
};

}  // namespace vitals::ward::http
