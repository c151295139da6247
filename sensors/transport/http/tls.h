#pragma once

#include <memory>
#include <string>

namespace boost::asio::ssl {
class context;  // NOLINT(readability-identifier-naming): it is Boost's
}

namespace vitals::http {

// A server's certificate and key, ready for use with TLS 1.2 or later.
class Tls {
 public:
  // Checks that they belong together. Throws Error, whose field() is "certificate" or "key".
  Tls(const std::string& certificate_pem, const std::string& key_pem);

  boost::asio::ssl::context& context() const { return *context_; }

 private:
  std::shared_ptr<boost::asio::ssl::context> context_;
};

}  // namespace vitals::http
