#pragma once

#include <functional>

#include "clients/ward/access/sessions.h"
#include "clients/ward/access/throttle.h"
#include "clients/ward/http/message.h"
#include "clients/ward/settings.h"

namespace vitals::ward {

// Decides who is let in. Whatever refuses throws Error.
class Door {
 public:
  explicit Door(const Settings& settings);

  // Refuses what another site's page has made a browser send.
  void check_origin(const http::Request& request) const;
  Session admit(const http::Request& request, v1::Role least_role) const;
  bool has_left(const Session& session) const { return sessions_.has_ended(session); }

  // Returns the slow part, to be run on another thread.
  std::function<http::Response()> sign_in(const http::Request& request);
  // Says who they are, with a cookie that lasts anew.
  http::Response greet(const Session& session) const;
  http::Response sign_out(const Session& session);

 private:
  bool has_users() const { return !sessions_.users().empty(); }

  std::string scheme_;
  Sessions sessions_;
  Throttle throttle_;
};

// Tells a browser to load nothing from elsewhere, and to let no other page use the response.
void add_security_headers(http::Response& response);

}  // namespace vitals::ward
