#include "clients/ward/site.h"

#include <charconv>

#include <fmt/core.h>

#include "clients/ward/daemons/queries.h"
#include "clients/ward/json.h"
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

void Site::handle(const http::Request& request, const http::Reply& reply) {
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

void Site::tick() {
  audience_.tick(Clock::now());
  beds_.reset();
}

void Site::route(const http::Request& request, const http::Reply& reply) {
  struct Route {
    std::string_view method;
    std::optional<v1::Role> least_role;
    void (Site::*answer)(const Call&);
  };
  static const std::map<std::string_view, Route> routes{
      {"/api/login", {"POST", std::nullopt, &Site::login}},
      {"/api/logout", {"POST", v1::ROLE_VIEWER, &Site::logout}},
      {"/api/session", {"GET", v1::ROLE_VIEWER, &Site::session}},
      {"/api/beds", {"GET", v1::ROLE_VIEWER, &Site::beds}},
      {"/api/bed", {"GET", v1::ROLE_VIEWER, &Site::bed}},
      {"/api/trends", {"GET", v1::ROLE_VIEWER, &Site::trends}},
      {"/api/live", {"WebSocket", v1::ROLE_VIEWER, &Site::live}},
      {"/api/range", {"WebSocket", v1::ROLE_OPERATOR, &Site::range}},
      {"/api/acknowledge", {"POST", v1::ROLE_OPERATOR, &Site::act_on_alert}},
      {"/api/pause", {"POST", v1::ROLE_OPERATOR, &Site::act_on_alert}}};

  door_.check_origin(request);
  const auto found = routes.find(request.path);
  const std::string_view method = found != routes.end() ? found->second.method : "GET";
  if (method_of(request) != method) {
    return reply(wrong_method(request.path, method));
  }
  if (found == routes.end()) return reply(page_response(request.path));
  const Route& chosen = found->second;
  (this->*chosen.answer)(
      {request, reply, chosen.least_role ? door_.admit(request, *chosen.least_role) : Session()});
}

void Site::login(const Call& call) {
  answer_later(logins_, call.reply, door_.sign_in(call.request));
}

void Site::logout(const Call& call) { call.reply(door_.sign_out(call.session)); }

void Site::session(const Call& call) { call.reply(door_.greet(call.session)); }

void Site::beds(const Call& call) {
  if (!beds_) beds_ = json_response(ward_.snapshot(Clock::now()));
  call.reply(*beds_);
}

void Site::bed(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  relay(daemon, daemon.queries(), call.reply,
        [id = parameter(call.request, "bed")](auto& client) { return bed_detail(client, id); });
}

void Site::trends(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  relay(daemon, daemon.queries(), call.reply,
        [id = parameter(call.request, "bed"), span = span_of(call.request)](auto& client) {
          return bed_trends(client, id, span);
        });
}

void Site::live(const Call& call) {
  call.reply({.on_channel = [this, viewer = call.session](auto channel) {
    audience_.show_board(std::move(channel), viewer);
  }});
}

void Site::range(const Call& call) {
  const DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  call.reply({.on_channel = [this, &daemon, viewer = call.session,
                             sensor = parameter(call.request, "sensor")](auto channel) {
    audience_.show_range(std::move(channel), viewer, daemon, sensor);
  }});
}

void Site::act_on_alert(const Call& call) {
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
                                             : view.acknowledge(id, actor)));
  }
  relay(daemon, daemon.actions(), call.reply, [id, actor, is_pause](const remote::Client& client) {
    return is_pause ? client.pause(id, actor, DaemonView::pause_length.count())
                    : client.acknowledge(id, actor);
  });
}

}  // namespace vitals::ward
