#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "clients/ward/config.pb.h"
#include "clients/ward/state.pb.h"

namespace vitals::ward {

struct Session {
  std::string id{};  // empty on a ward server with no users
  User user{};       // as they were when the request came; with no users, only a role
};

// A session is a signed token, so that a screen on the wall comes back by itself when the ward
// server restarts. A new password, a new TLS key or the loss of saved() voids it.
class Sessions {
 public:
  using WallTime = std::chrono::system_clock::time_point;

  static constexpr std::chrono::seconds lifetime = std::chrono::hours(12);

  Sessions(std::vector<User> users, const std::string& secret, SavedSessions saved = {});

  const std::vector<User>& users() const { return users_; }
  void replace_users(std::vector<User> users) { users_ = std::move(users); }
  // Null if there is none.
  const User* user_named(const std::string& name) const;

  static Session begin(const User& user);
  // Good for `lifetime` from `now`. Safe from any thread.
  std::string token_of(const Session& session, WallTime now) const;
  std::optional<Session> verify(const std::string& token, WallTime now) const;

  void end(const Session& session, WallTime now);
  // It was signed out, or its user was changed or removed.
  bool has_ended(const Session& session) const;

  const SavedSessions& saved() const { return saved_; }

 private:
  std::string sign(const std::string& claim, const User& user) const;

  std::vector<User> users_;
  SavedSessions saved_;
  std::string key_;
};

}  // namespace vitals::ward
