#pragma once

#include <optional>
#include <string>

#include "server/sinks/delivery/web_client.h"

namespace vitals::fhir {

struct Grant {
  std::string token{};
  Span life{};
};

// Reads the successful reply of an OAuth 2.0 server. Throws Error.
Grant grant_in(const WebReply& reply);

// The bearer token of each request: from a file, or by OAuth 2.0 client credentials.
class TokenSource {
 public:
  // Reads no file. Throws Error, whose field() is a path from `config`.
  static void check(const v1::FhirConfig& config);

  TokenSource(v1::FhirConfig config, Span timeout);

  // Empty if there is no credential. Throws Error.
  std::string token(const std::stop_token& stop);
  // The server has refused it.
  void forget() { token_.clear(); }

 private:
  void fetch(WebClient& issuer, const std::stop_token& stop);

  v1::FhirConfig config_;
  std::optional<WebClient> issuer_;
  std::string token_;
  SteadyTime renew_at_{};
  SteadyTime rest_until_{};  // as the issuer has asked
};

}  // namespace vitals::fhir
