#pragma once

#include "clients/ward/access/request_limits.h"
#include "clients/ward/broadcaster.h"
#include "clients/ward/common/jobs.h"

namespace vitals::ward {

// Answers each request. Use it on the server's thread, which it never makes wait.
class Router {
 public:
  static constexpr std::chrono::milliseconds tick_period{200};

  Router(const Settings& settings, const std::filesystem::path& state_folder);

  void handle(const http::Request& request, const http::Reply& reply);
  void tick();
  // Throws Error.
  void replace_users(std::vector<User> users) { access_.replace_users(std::move(users)); }

 private:
  struct Call {
    const http::Request& request;
    const http::Reply& reply;
    Session session;
  };
  struct Route {
    std::string_view method;
    std::optional<v1::Role> least_role;
    void (Router::*answer)(const Call&);
  };

  // Null for a file of the page.
  static const Route* find_route(const std::string& path);
  std::pair<RequestLimits::Allowance, std::string> account_of(const http::Request& request) const;
  void route(const http::Request& request, const http::Reply& reply);
  std::string warning(Time now) const;
  void open_channel(const Call& call, std::function<void(std::shared_ptr<http::Channel>)> on_open);

  void metrics(const Call& call);
  void login(const Call& call);
  void logout(const Call& call);
  void session(const Call& call);
  void beds(const Call& call);
  void bed(const Call& call);
  template <auto ask>
  void recent(const Call& call);
  template <auto ask>
  void paged(const Call& call);
  void night_report(const Call& call);
  void handover(const Call& call);
  void live(const Call& call);
  void range(const Call& call);
  void act_on_alert(const Call& call);
  void command(const Call& call);

  Time started_ = Clock::now();
  StateFile sessions_file_;
  StateFile ward_file_;
  AccessControl access_;
  RequestLimits limits_;
  Jobs logins_{8};
  Ward ward_;
  Jobs handovers_{4};  // after the ward, whose daemons they use until they end
  Broadcaster broadcaster_{ward_, access_};
  std::optional<http::Response> beds_;  // made at most once a tick, however many ask
};

}  // namespace vitals::ward
