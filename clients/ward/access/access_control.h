#pragma once

#include <functional>

#include "clients/ward/access/sessions.h"
#include "clients/ward/access/throttle.h"
#include "clients/ward/common/state_file.h"
#include "sensors/transport/http/message.h"

namespace vitals::ward {

// Signs people in and out, and decides which requests are allowed. Whatever refuses throws Error.
class AccessControl {
 public:
  // `tls_secret` signs the sessions. It is empty on plain HTTP.
  AccessControl(std::vector<User> users, const std::string& tls_secret, StateFile& file);

  // Their sessions have the new roles from the next request on.
  void replace_users(std::vector<User> users);

  // Refuses what another site's page has made a browser send.
  void check_origin(const http::Request& request) const;
  Session authorize(const http::Request& request, v1::Role least_role) const;
  bool has_ended(const Session& session) const { return sessions_.has_ended(session); }

  // Returns the slow part, to be run on another thread.
  std::function<http::Response()> sign_in(const http::Request& request);
  // Says who they are, with a cookie that lasts anew.
  http::Response session_response(const http::Request& request, const Session& session) const;
  // Answers once it is on disk.
  void sign_out(const http::Request& request, const Session& session, const http::Reply& reply);

 private:
  bool has_users() const { return !sessions_.users().empty(); }

  std::string scheme_;
  StateFile& file_;
  Sessions sessions_;
  Throttle throttle_;
};

// Tells a browser to load nothing from elsewhere, and to let no other page use the response.
void add_security_headers(http::Response& response);

}  // namespace vitals::ward
