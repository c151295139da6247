#include "server/access/authorizer.h"

#include <algorithm>
#include <array>
#include <set>

#include <fmt/format.h>
#include <openssl/sha.h>

#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/yaml_file.h"
#include "server/core/ids.h"

namespace vitals {
namespace {

constexpr size_t digest_digits = size_t{2} * SHA256_DIGEST_LENGTH;

std::string lower_case(std::string text) {
  for (char& letter : text) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return text;
}

template <class Entry>
void check_entry(const Entry& entry) {
  check_id(entry.name(), "name");
  if (entry.role() != v1::ROLE_UNSPECIFIED) return;
  throw invalid_argument("give a role: viewer, operator or admin", "role");
}

void check_tokens(const v1::AccessConfig& access) {
  std::set<std::string> seen;
  for (const v1::AccessConfig::Token& token : access.tokens()) {
    within_field(fmt::format("access.tokens[{}]", seen.size()), [&] {
      check_entry(token);
      const std::string digest = lower_case(token.sha256());
      // The value is not shown, as it may be the token itself.
      if (digest.size() != digest_digits || digest == sha256_of("") ||
          digest.find_first_not_of("0123456789abcdef") != std::string::npos) {
        throw invalid_argument(
            "give the token's SHA-256 as 64 hexadecimal digits, as `vitalsctl credentials` does",
            "sha256");
      }
      if (!seen.insert(digest).second) throw invalid_argument("it is listed twice", "sha256");
    });
  }
}

void check_certificates(const v1::AccessConfig& access) {
  std::set<std::string> seen;
  for (const v1::AccessConfig::Certificate& certificate : access.certificates()) {
    within_field(fmt::format("access.certificates[{}]", seen.size()), [&] {
      check_entry(certificate);
      if (!seen.insert(certificate.name()).second) {
        throw invalid_argument("it is listed twice", "name");
      }
    });
  }
}

}  // namespace

bool has_credentials(const v1::AccessConfig& access) {
  return !access.tokens().empty() || !access.certificates().empty();
}

void check_access(const v1::DaemonConfig& config) {
  const v1::AccessConfig& access = config.access();
  check_tokens(access);
  check_certificates(access);
  // Taking out the last credential must not let everyone in.
  if (config.has_access() && !has_credentials(access)) {
    throw invalid_argument("it lists nobody; add a token or a certificate, or drop the key",
                           "access");
  }
  if (has_credentials(access) && !config.grpc().has_tls()) {
    throw invalid_argument("credentials need encryption; set 'grpc.tls'", "access");
  }
  if (!access.certificates().empty() && config.grpc().tls().client_ca().empty()) {
    throw invalid_argument("set 'grpc.tls.client_ca' to the authority that signs them",
                           "access.certificates");
  }
}

std::string sha256_of(std::string_view token) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

void Authorizer::configure(const v1::AccessConfig& access, bool is_loopback) {
  Rules rules;
  for (const auto& token : access.tokens()) {
    rules.by_token[lower_case(token.sha256())] = {token.name(), token.role()};
  }
  for (const auto& certificate : access.certificates()) {
    rules.by_certificate[certificate.name()] = {certificate.name(), certificate.role()};
  }
  if (!has_credentials(access)) rules.anonymous = is_loopback ? v1::ROLE_ADMIN : v1::ROLE_OPERATOR;
  rules_.set(std::move(rules));
}

// Digests are compared rather than tokens, so the time that it takes gives nothing away.
std::optional<Caller> Authorizer::identify(const Credentials& credentials) const {
  const auto rules = rules_.get();
  if (rules->anonymous) return Caller{"anonymous at " + credentials.peer, *rules->anonymous, true};
  const auto& known = credentials.token_sha256 ? rules->by_token : rules->by_certificate;
  const auto found = known.find(credentials.token_sha256.value_or(credentials.certificate_name));
  return found == known.end() ? std::nullopt : std::optional(found->second);
}

Caller Authorizer::admit(const Credentials& credentials, v1::Role needed) const {
  const std::optional<Caller> caller = identify(credentials);
  if (!caller) {
    throw Error(Error::Kind::unauthenticated,
                credentials.token_sha256
                    ? "the token is not one that the daemon's file lists under 'access.tokens'"
                    : "give a bearer token, or a client certificate that the daemon's file lists");
  }
  if (needed != v1::ROLE_UNSPECIFIED && caller->role >= needed) return *caller;
  throw Error(Error::Kind::permission_denied,
              fmt::format("this needs the role {}, and {} has the role {}", enum_word(needed),
                          caller->name, enum_word(caller->role)));
}

}  // namespace vitals
