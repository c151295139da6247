#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "clients/ward/config.pb.h"

namespace vitals::ward {

struct Session {
  std::string id{};    // empty on a ward server with no users
  std::string name{};  // likewise
  v1::Role role = v1::ROLE_UNSPECIFIED;
};

// A session is a signed token and nothing else, so that a screen on the wall comes back by itself
// when the ward server restarts. A new password or a new TLS key voids it.
class Sessions {
 public:
  using WallTime = std::chrono::system_clock::time_point;

  static constexpr std::chrono::seconds lifetime = std::chrono::hours(12);

  Sessions(std::vector<User> users, std::string secret)
      : users_(std::move(users)), secret_(std::move(secret)) {}

  const std::vector<User>& users() const { return users_; }
  // Null if there is none.
  const User* user_named(const std::string& name) const;

  static Session begin(const User& user);
  // Good for `lifetime` from `now`. Safe from any thread.
  std::string token_of(const Session& session, WallTime now) const;
  std::optional<Session> verify(const std::string& token, WallTime now) const;

  void end(const Session& session, WallTime now);
  bool has_ended(const Session& session) const { return ended_.contains(session.id); }

 private:
  std::string sign(const std::string& claim, const User& user) const;

  std::vector<User> users_;
  std::string secret_;
  std::map<std::string, WallTime> ended_;  // each until its tokens have run out
};

}  // namespace vitals::ward
