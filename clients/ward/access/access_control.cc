#include "clients/ward/access/access_control.h"

#include <spdlog/spdlog.h>

#include "clients/ward/access/passwords.h"
#include "clients/ward/api.pb.h"
#include "clients/ward/common/json.h"
#include "pipeline/core/error.h"
#include "sensors/transport/http/address.h"

namespace vitals::ward {
namespace {

using std::chrono::system_clock;

Error denied(const std::string& message) { return {Error::Kind::permission_denied, message}; }

std::string without_port(const std::string& host) {
  return host.ends_with(']') ? host : host.substr(0, host.rfind(':'));
}

// The prefix makes a browser keep it to this host, and to HTTPS. A browser sends it to every port
// of the host, so the name holds the one that it came from.
std::string cookie_name(const http::Request& request) {
  const std::string host = request.headers.get("host");
  std::string port = host.substr(without_port(host).size());
  std::erase_if(port, [](unsigned char letter) { return std::isdigit(letter) == 0; });
  return "__Host-vitals-ward" + (port.empty() ? "" : "-" + port);
}

std::string cookie(const http::Request& request, const std::string& token,
                   std::chrono::seconds lifetime) {
  return fmt::format("{}={}; Max-Age={}; Path=/; Secure; HttpOnly; SameSite=Strict",
                     cookie_name(request), token, lifetime.count());
}

std::string token_in(const http::Request& request) {
  const std::string cookies = "; " + request.headers.get("cookie");
  const std::string mark = fmt::format("; {}=", cookie_name(request));
  const size_t found = cookies.find(mark);
  if (found == std::string::npos) return "";
  const size_t start = found + mark.size();
  return cookies.substr(start, cookies.find(';', start) - start);
}

SavedSessions sessions_in(StateFile& file) {
  SavedSessions saved;
  file.load(saved);
  return saved;
}

}  // namespace

AccessControl::AccessControl(std::vector<User> users, const std::string& tls_secret,
                             StateFile& file)
    : scheme_(tls_secret.empty() ? "http://" : "https://"),
      file_(file),
      sessions_(std::move(users), tls_secret, sessions_in(file)) {
  file_.save(sessions_.saved());
}

void AccessControl::replace_users(std::vector<User> users) {
  if (users.empty() == has_users()) {
    throw invalid_argument("turning logins on or off takes a restart");
  }
  sessions_.replace_users(std::move(users));
}

void AccessControl::check_origin(const http::Request& request) const {
  const http::Fields& headers = request.headers;
  // Any site can point a name of its own at 127.0.0.1. With users, that name gets no cookie.
  if (!has_users() && !http::is_loopback_host(without_port(headers.get("host")))) {
    throw denied("with no users, the ward server answers only as localhost or 127.0.0.1");
  }
  if (!request.path.starts_with("/api/")) return;
  const std::string site = headers.get("sec-fetch-site");
  if ((headers.contains("origin") && headers.get("origin") != scheme_ + headers.get("host")) ||
      site == "cross-site" || site == "same-site") {
    throw denied("requests from another site's page are refused");
  }
  // No form can send this type, and no other site's script may.
  if (request.method == "POST" && !headers.get("content-type").starts_with("application/json")) {
    throw invalid_argument("send the header 'Content-Type: application/json'");
  }
}

Session AccessControl::authorize(const http::Request& request, v1::Role least_role) const {
  if (!has_users()) {
    Session anybody;
    anybody.user.set_role(v1::ROLE_OPERATOR);
    return anybody;
  }
  const std::optional<Session> session = sessions_.verify(token_in(request), system_clock::now());
  if (!session) throw Error(Error::Kind::unauthenticated, "sign in first");
  if (session->user.role() < least_role)
    throw denied("this needs the operator role; sign in as one");
  return *session;
}

std::function<http::Response()> AccessControl::sign_in(const http::Request& request) {
  if (!has_users()) throw Error(Error::Kind::failed_precondition, "this ward server has no users");
  api::Login login;
  read_json(request, login);
  if (!throttle_.take(request.peer, Clock::now())) {
    throw Error(Error::Kind::over_limit,
                fmt::format("too many tries; wait {} s", Throttle::period.count()));
  }
  const User* named = sessions_.user_named(login.name());
  // An unknown name takes as long to refuse as a wrong password.
  return [this, request, login, user = named != nullptr ? *named : sessions_.users().front()] {
    const std::string& peer = request.peer;
    if (!password_matches(login.password(), user.password_hash()) || user.name() != login.name()) {
      spdlog::warn("a sign-in from {} failed", peer);
      throw Error(Error::Kind::unauthenticated, "the name or the password is wrong");
    }
    throttle_.refund(peer);
    spdlog::info("{} signed in from {}", user.name(), peer);
    return session_response(request, Sessions::begin(user));
  };
}

http::Response AccessControl::session_response(const http::Request& request,
                                               const Session& session) const {
  api::Session message;
  message.set_name(session.user.name());
  message.set_role(session.user.role());
  http::Response response = json_response(message);
  if (!session.id.empty()) {
    response.headers["Set-Cookie"] =
        cookie(request, sessions_.token_of(session, system_clock::now()), Sessions::lifetime);
  }
  return response;
}

void AccessControl::sign_out(const http::Request& request, const Session& session,
                             const http::Reply& reply) {
  if (!has_users()) throw Error(Error::Kind::failed_precondition, "this ward server has no users");
  sessions_.end(session, system_clock::now());
  spdlog::info("{} signed out", session.user.name());
  http::Response response = json_response(api::Session());
  response.headers["Set-Cookie"] = cookie(request, "", {});
  file_.save(sessions_.saved(), [reply, response] { reply(response); });
}

void add_security_headers(http::Response& response) {
  response.headers.insert(
      {{"Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"},
       {"Cross-Origin-Opener-Policy", "same-origin"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
}

}  // namespace vitals::ward
