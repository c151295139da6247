#pragma once

#include <map>
#include <optional>
#include <string>

#include "server/core/latest.h"
#include "vitals/v1/daemon_config.pb.h"

namespace vitals {

// What a call has shown of itself.
struct Credentials {
  std::optional<std::string> token_sha256{};
  std::string certificate_name{};  // of a certificate that TLS has verified
  std::string peer{};
};

struct Caller {
  std::string name{};
  v1::Role role{};
  bool is_anonymous = false;
};

bool has_credentials(const v1::AccessConfig& access);
// Throws Error, whose field() is a path from the configuration.
void check_access(const v1::DaemonConfig& config);
// In lower-case hexadecimal.
std::string sha256_of(std::string_view token);

// Decides who may do what. Safe from any thread. It admits nobody until it has been configured.
class Authorizer {
 public:
  void configure(const v1::AccessConfig& access, bool is_loopback);

  // Throws Error unless the caller has at least this role. No one has the unspecified role.
  Caller admit(const Credentials& credentials, v1::Role needed) const;
  bool knows(const Credentials& credentials) const { return identify(credentials).has_value(); }

 private:
  struct Rules {
    std::map<std::string, Caller> by_token;
    std::map<std::string, Caller> by_certificate;
    std::optional<v1::Role> anonymous;
  };

  std::optional<Caller> identify(const Credentials& credentials) const;

  Latest<Rules> rules_;
};

}  // namespace vitals
