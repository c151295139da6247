#pragma once

#include "clients/ward/broadcaster.h"
#include "clients/ward/common/jobs.h"

namespace vitals::ward {

// Answers each request. Use it on the server's thread, which it never makes wait.
class Router {
 public:
  static constexpr std::chrono::milliseconds tick_period{200};

  explicit Router(const Settings& settings)
      : access_(settings.users, settings.tls_secret), ward_(settings) {}

  void handle(const http::Request& request, const http::Reply& reply);
  void tick();

 private:
  struct Call {
    const http::Request& request;
    const http::Reply& reply;
    Session session;
  };

  void route(const http::Request& request, const http::Reply& reply);

  void login(const Call& call);
  void logout(const Call& call);
  void session(const Call& call);
  void beds(const Call& call);
  void bed(const Call& call);
  void trends(const Call& call);
  void live(const Call& call);
  void range(const Call& call);
  void act_on_alert(const Call& call);

  AccessControl access_;
  Jobs logins_{8};
  Ward ward_;
  Broadcaster broadcaster_{ward_, access_};
  std::optional<http::Response> beds_;  // made at most once a tick, however many ask
};

}  // namespace vitals::ward
