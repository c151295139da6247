#include "clients/ward/router.h"

#include <charconv>

#include <fmt/core.h>

#include "clients/ward/common/json.h"
#include "clients/ward/daemons/queries.h"
#include "clients/ward/page.h"
#include "pipeline/core/printable.h"

namespace vitals::ward {
namespace {

constexpr uint32_t longest_trend_s = 7 * 24 * 3600;

void answer_later(Jobs& jobs, const http::Reply& reply, std::function<http::Response()> work) {
  jobs.start([reply, work = std::move(work)] {
    try {
      reply(work());
    } catch (const std::exception& failure) {
      reply(failure_response(failure));
    }
  });
}

// `ask` takes the daemon's client, and returns a message.
template <class Ask>
void relay(const DaemonLink& daemon, Jobs& jobs, const http::Reply& reply, const Ask& ask) {
  answer_later(jobs, reply, [&daemon, ask] {
    try {
      return json_response(ask(daemon.client()));
    } catch (const Error& error) {
      throw daemon.explain(error);
    }
  });
}

std::string parameter(const http::Request& request, const std::string& name) {
  std::string value = request.query.get(name);
  if (!value.empty() && printable(value, value.size()) == value) return value;
  throw invalid_argument(fmt::format("give the parameter '{}', as text", name));
}

std::chrono::seconds span_of(const http::Request& request) {
  const std::string text = parameter(request, "span_s");
  const char* const last = text.data() + text.size();
  uint32_t span_s = 0;
  if (std::from_chars(text.data(), last, span_s).ptr != last || span_s == 0 ||
      span_s > longest_trend_s) {
    throw invalid_argument(fmt::format("span_s is a whole number from 1 to {}", longest_trend_s));
  }
  return std::chrono::seconds(span_s);
}

std::string actor_of(const Session& session, const api::AlertAction& action) {
  if (!session.name.empty()) return session.name;
  if (action.actor().empty()) return "Nurse station";
  check_name(action.actor(), longest_actor, "actor");
  return action.actor();
}

std::string method_of(const http::Request& request) {
  if (request.wants_channel) return "WebSocket";
  return request.method == "HEAD" ? "GET" : request.method;
}

http::Response wrong_method(const std::string& path, std::string_view method) {
  http::Response response =
      failure_response(invalid_argument(fmt::format("{} takes only {}", printable(path), method)));
  if (method == "WebSocket") return response;  // a GET with no upgrade
  response.status = 405;
  response.headers["Allow"] = method == "GET" ? "GET, HEAD" : method;
  return response;
}

}  // namespace

void Router::handle(const http::Request& request, const http::Reply& reply) {
  const http::Reply secured = [reply](http::Response response) {
    add_security_headers(response);
    reply(std::move(response));
  };
  try {
    route(request, secured);
  } catch (const std::exception& failure) {
    secured(failure_response(failure));
  }
}

void Router::tick() {
  broadcaster_.tick(Clock::now());
  beds_.reset();
}

void Router::route(const http::Request& request, const http::Reply& reply) {
  struct Route {
    std::string_view method;
    std::optional<v1::Role> least_role;
    void (Router::*answer)(const Call&);
  };
  static const std::map<std::string_view, Route> routes{
      {"/api/login", {"POST", std::nullopt, &Router::login}},
      {"/api/logout", {"POST", v1::ROLE_VIEWER, &Router::logout}},
      {"/api/session", {"GET", v1::ROLE_VIEWER, &Router::session}},
      {"/api/beds", {"GET", v1::ROLE_VIEWER, &Router::beds}},
      {"/api/bed", {"GET", v1::ROLE_VIEWER, &Router::bed}},
      {"/api/trends", {"GET", v1::ROLE_VIEWER, &Router::trends}},
      {"/api/live", {"WebSocket", v1::ROLE_VIEWER, &Router::live}},
      {"/api/range", {"WebSocket", v1::ROLE_OPERATOR, &Router::range}},
      {"/api/acknowledge", {"POST", v1::ROLE_OPERATOR, &Router::act_on_alert}},
      {"/api/pause", {"POST", v1::ROLE_OPERATOR, &Router::act_on_alert}}};

  access_.check_origin(request);
  const auto found = routes.find(request.path);
  const std::string_view method = found != routes.end() ? found->second.method : "GET";
  if (method_of(request) != method) {
    return reply(wrong_method(request.path, method));
  }
  if (found == routes.end()) return reply(page_response(request.path));
  const Route& chosen = found->second;
  (this->*chosen.answer)(
      {request, reply,
       chosen.least_role ? access_.authorize(request, *chosen.least_role) : Session()});
}

void Router::login(const Call& call) {
  answer_later(logins_, call.reply, access_.sign_in(call.request));
}

void Router::logout(const Call& call) { call.reply(access_.sign_out(call.session)); }

void Router::session(const Call& call) { call.reply(access_.session_response(call.session)); }

void Router::beds(const Call& call) {
  if (!beds_) beds_ = json_response(ward_.snapshot(Clock::now()));
  call.reply(*beds_);
}

void Router::bed(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  relay(daemon, daemon.queries(), call.reply,
        [id = parameter(call.request, "bed")](auto& client) { return bed_detail(client, id); });
}

void Router::trends(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  relay(daemon, daemon.queries(), call.reply,
        [id = parameter(call.request, "bed"), span = span_of(call.request)](auto& client) {
          return bed_trends(client, id, span);
        });
}

void Router::live(const Call& call) {
  call.reply({.on_channel = [this, viewer = call.session](auto channel) {
    broadcaster_.add_board_viewer(std::move(channel), viewer);
  }});
}

void Router::range(const Call& call) {
  const DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  call.reply({.on_channel = [this, &daemon, viewer = call.session,
                             sensor = parameter(call.request, "sensor")](auto channel) {
    broadcaster_.add_range_viewer(std::move(channel), viewer, daemon, sensor);
  }});
}

void Router::act_on_alert(const Call& call) {
  api::AlertAction action;
  read_json(call.request, action);
  if (action.id() == 0 && !action.outage()) throw invalid_argument("give 'id' or 'outage'");
  const uint64_t id = action.outage() ? DaemonView::outage_id : action.id();
  const std::string actor = actor_of(call.session, action);
  const bool is_pause = call.request.path == "/api/pause";
  DaemonLink& daemon = ward_.daemon(action.daemon());
  DaemonView& view = daemon.view();
  if (action.outage() || view.is_unreachable()) {
    return call.reply(json_response(is_pause ? view.pause(id, actor, Clock::now())
                                             : view.acknowledge(id, actor, Clock::now())));
  }
  const uint32_t seen = action.occurrence();
  relay(daemon, daemon.actions(), call.reply,
        [id, seen, actor, is_pause](const remote::Client& client) {
          return is_pause ? client.pause(id, seen, actor, DaemonView::pause_length.count())
                          : client.acknowledge(id, seen, actor);
        });
}

}  // namespace vitals::ward
