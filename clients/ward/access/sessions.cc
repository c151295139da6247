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

std::string random_word() {
  std::array<unsigned char, 16> bytes{};
  require(RAND_bytes(bytes.data(), bytes.size()) == 1);
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

}  // namespace

Sessions::Sessions(std::vector<User> users, const std::string& secret, SavedSessions saved)
    : users_(std::move(users)), saved_(std::move(saved)) {
  if (saved_.salt().empty()) saved_.set_salt(random_word());
  key_ = saved_.salt() + secret;
}

const User* Sessions::user_named(const std::string& name) const {
  const auto user = std::ranges::find(users_, name, &User::name);
  return user != users_.end() ? &*user : nullptr;
}

Session Sessions::begin(const User& user) { return {random_word(), user}; }

// "ID.EXPIRY.SIGNATURE". Only the signature tells whose it is.
std::string Sessions::token_of(const Session& session, WallTime now) const {
  const std::time_t expiry = std::chrono::system_clock::to_time_t(now + lifetime);
  return sign(fmt::format("{}.{}", session.id, expiry), session.user);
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
  Session session{claim.substr(0, dot), *user};
  const WallTime expiry = std::chrono::system_clock::from_time_t(std::stoll(claim.substr(dot + 1)));
  if (expiry <= now || has_ended(session)) return {};
  return session;
}

void Sessions::end(const Session& session, WallTime now) {
  const std::time_t now_s = std::chrono::system_clock::to_time_t(now);
  auto& ended = *saved_.mutable_ended();
  const auto has_run_out = [&](const auto& entry) { return entry.expiry_s() <= now_s; };
  ended.erase(std::remove_if(ended.begin(), ended.end(), has_run_out), ended.end());
  SavedSessions::Ended& entry = *ended.Add();
  entry.set_id(session.id);
  entry.set_expiry_s(now_s + lifetime.count());
}

bool Sessions::has_ended(const Session& session) const {
  if (users_.empty()) return false;
  const User* user = user_named(session.user.name());
  return user == nullptr || user->role() != session.user.role() ||
         user->password_hash() != session.user.password_hash() ||
         std::ranges::count(saved_.ended(), session.id, &SavedSessions::Ended::id) > 0;
}

std::string Sessions::sign(const std::string& claim, const User& user) const {
  const std::string text = fmt::format("{}\n{}\n{}", user.name(), user.password_hash(), claim);
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  require(HMAC(EVP_sha256(), key_.data(), static_cast<int>(key_.size()),
               reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data(),
               nullptr) != nullptr);
  return fmt::format("{}.{:02x}", claim, fmt::join(digest, ""));
}

}  // namespace vitals::ward
