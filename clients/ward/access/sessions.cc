#include "clients/ward/access/sessions.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>
#include <openssl/hmac.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include "pipeline/core/error.h"

namespace vitals::ward {
namespace {

void require(bool succeeded) {
  if (!succeeded) throw Error(Error::Kind::unavailable, "OpenSSL could not make a session");
}

}  // namespace

const User* Sessions::user_named(const std::string& name) const {
  const auto user = std::ranges::find(users_, name, &User::name);
  return user != users_.end() ? &*user : nullptr;
}

Session Sessions::begin(const User& user) {
  std::array<unsigned char, 16> id{};
  require(RAND_bytes(id.data(), id.size()) == 1);
  return {fmt::format("{:02x}", fmt::join(id, "")), user.name(), user.role()};
}

// "ID.EXPIRY.SIGNATURE". Only the signature tells whose it is.
std::string Sessions::token_of(const Session& session, WallTime now) const {
  const std::time_t expiry = std::chrono::system_clock::to_time_t(now + lifetime);
  return sign(fmt::format("{}.{}", session.id, expiry), *user_named(session.name));
}

std::optional<Session> Sessions::verify(const std::string& token, WallTime now) const {
  const std::string claim = token.substr(0, token.rfind('.'));
  const auto user = std::ranges::find_if(users_, [&](const User& candidate) {
    const std::string sound = sign(claim, candidate);
    return sound.size() == token.size() &&
           CRYPTO_memcmp(sound.data(), token.data(), token.size()) == 0;
  });
  if (user == users_.end()) return {};
  const size_t dot = claim.find('.');
  Session session{claim.substr(0, dot), user->name(), user->role()};
  const WallTime expiry = std::chrono::system_clock::from_time_t(std::stoll(claim.substr(dot + 1)));
  if (expiry <= now || has_ended(session)) return {};
  return session;
}

void Sessions::end(const Session& session, WallTime now) {
  std::erase_if(ended_, [&](const auto& entry) { return entry.second <= now; });
  ended_[session.id] = now + lifetime;
}

std::string Sessions::sign(const std::string& claim, const User& user) const {
  const std::string text = fmt::format("{}\n{}\n{}", user.name(), user.password_hash(), claim);
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  require(HMAC(EVP_sha256(), secret_.data(), static_cast<int>(secret_.size()),
               reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data(),
               nullptr) != nullptr);
  return fmt::format("{}.{:02x}", claim, fmt::join(digest, ""));
}

}  // namespace vitals::ward
