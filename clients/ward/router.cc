#include "clients/ward/router.h"

#include <fmt/core.h>

#include "clients/ward/common/json.h"
#include "clients/ward/common/parameters.h"
#include "clients/ward/daemons/commands.h"
#include "clients/ward/daemons/queries.h"
#include "clients/ward/page.h"
#include "clients/ward/reports/report_responses.h"
#include "clients/ward/reports/ward_handover.h"
#include "pipeline/core/printable.h"

namespace vitals::ward {
namespace {

constexpr int32_t longest_span_s = 7 * 24 * 3600;
constexpr int32_t largest_page = 1000;
constexpr int32_t nearest_chest_cm = 20;
constexpr int32_t farthest_chest_cm = 1000;
constexpr std::chrono::minutes damage_shown_for{10};

void answer_later(Jobs& jobs, const http::Reply& reply, std::function<http::Response()> work,
                  const std::string& client = "") {
  jobs.start(
      [reply, work = std::move(work)] {
        try {
          reply(work());
        } catch (const std::exception& failure) {
          reply(failure_response(failure));
        }
      },
      client);
}

// `ask` takes the daemon's client, and returns the response.
template <class Ask>
void relay(const DaemonLink& daemon, Jobs& jobs, const http::Reply& reply, const Ask& ask,
           const std::string& client = "") {
  answer_later(
      jobs, reply,
      [&daemon, ask] {
        try {
          return ask(daemon.client());
        } catch (const Error& error) {
          throw daemon.explain(error);
        }
      },
      client);
}

Query subject_of(const http::Request& request) {
  Query query{optional_parameter(request, "bed"), optional_parameter(request, "stay")};
  if (query.bed_id.empty() || query.stay_id.empty()) return query;
  throw invalid_argument("give 'bed' or 'stay', and not both");
}

RangeFeed::Subject range_subject_of(const http::Request& request) {
  if (request.path == "/api/range") return parameter(request, "sensor");
  v1::SurveyRoomRequest survey;
  survey.set_sensor_id(parameter(request, "sensor"));
  if (!optional_parameter(request, "chest_cm").empty()) {
    survey.set_chest_m(number_parameter(request, "chest_cm", nearest_chest_cm, farthest_chest_cm) /
                       100.0);
  }
  return survey;
}

std::string actor_of(const Session& session, const std::string& given) {
  if (!session.user.name().empty()) return session.user.name();
  if (given.empty()) return "Nurse station";
  check_name(given, longest_actor, "actor");
  return given;
}

void sign_request(const Session& session, google::protobuf::Message& request) {
  const auto* field = request.GetDescriptor()->FindFieldByName("actor");
  const auto& access = *request.GetReflection();
  access.SetString(&request, field, actor_of(session, access.GetString(request, field)));
}

// Nurses may share a login, or a computer.
std::string client_of(const Session& session, const http::Request& request) {
  return fmt::format("{} at {}", session.user.name(), request.peer);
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

Router::Router(const Settings& settings, const std::filesystem::path& state_folder)
    : sessions_file_(state_folder, "sessions"),
      ward_file_(state_folder, "beds"),
      access_(settings.users, settings.tls_secret, sessions_file_),
      ward_(settings, ward_file_) {}

void Router::handle(const http::Request& request, const http::Reply& reply) {
  const http::Reply secured = [reply](http::Response response) {
    add_security_headers(response);
    reply(std::move(response));
  };
  const auto serve = [this, request, secured] {
    try {
      route(request, secured);
    } catch (const std::exception& failure) {
      secured(failure_response(failure));
    }
  };
  try {
    const auto [allowance, client] = account_of(request);
    limits_.add(allowance, client, Clock::now(), serve);
  } catch (const std::exception& refusal) {
    secured(failure_response(refusal));
  }
}

// Only a request that may answer an alert uses up the allowance for that. It is authorised again
// when it is served, since its session may end while it waits.
std::pair<RequestLimits::Allowance, std::string> Router::account_of(
    const http::Request& request) const {
  std::pair other(RequestLimits::Allowance::other, request.peer);
  const Route* chosen = find_route(request.path);
  if (chosen == nullptr || chosen->answer != &Router::act_on_alert) return other;
  if (request.method != chosen->method) return other;
  try {
    access_.check_origin(request);
    return {RequestLimits::Allowance::answers,
            client_of(access_.authorize(request, v1::ROLE_OPERATOR), request)};
  } catch (const Error&) {
    return other;
  }
}

void Router::tick() {
  limits_.advance(Clock::now());
  const Time now = Clock::now();
  ward_.warn(warning(now));
  broadcaster_.tick(now);
  beds_.reset();
}

std::string Router::warning(Time now) const {
  for (const StateFile* file : {&ward_file_, &sessions_file_}) {
    if (const std::string problem = file->problem(); !problem.empty()) {
      return "A restart of the ward server would lose what it knows: " + problem + ".";
    }
  }
  const bool was_damaged = ward_file_.was_damaged() || sessions_file_.was_damaged();
  if (!was_damaged || now - started_ >= damage_shown_for) return "";
  return "What the ward server had saved was damaged, and is lost.";
}

const Router::Route* Router::find_route(const std::string& path) {
  static const std::map<std::string_view, Route> routes{
      {"/metrics", {"GET", std::nullopt, &Router::metrics}},
      {"/api/login", {"POST", std::nullopt, &Router::login}},
      {"/api/logout", {"POST", v1::ROLE_VIEWER, &Router::logout}},
      {"/api/session", {"GET", v1::ROLE_VIEWER, &Router::session}},
      {"/api/beds", {"GET", v1::ROLE_VIEWER, &Router::beds}},
      {"/api/bed", {"GET", v1::ROLE_VIEWER, &Router::bed}},
      {"/api/trends", {"GET", v1::ROLE_VIEWER, &Router::recent<trends_of>}},
      {"/api/episodes", {"GET", v1::ROLE_VIEWER, &Router::recent<episodes_of>}},
      {"/api/alerts", {"GET", v1::ROLE_VIEWER, &Router::paged<alerts_of>}},
      {"/api/actions", {"GET", v1::ROLE_VIEWER, &Router::paged<actions_of>}},
      {"/api/stays", {"GET", v1::ROLE_VIEWER, &Router::paged<stays_of>}},
      {"/api/report", {"GET", v1::ROLE_VIEWER, &Router::night_report}},
      {"/api/handover", {"GET", v1::ROLE_VIEWER, &Router::handover}},
      {"/api/live", {"WebSocket", v1::ROLE_VIEWER, &Router::live}},
      {"/api/range", {"WebSocket", v1::ROLE_OPERATOR, &Router::range}},
      {"/api/survey", {"WebSocket", v1::ROLE_OPERATOR, &Router::range}},
      {"/api/acknowledge", {"POST", v1::ROLE_OPERATOR, &Router::act_on_alert}},
      {"/api/pause", {"POST", v1::ROLE_OPERATOR, &Router::act_on_alert}},
      {"/api/resume-alert", {"POST", v1::ROLE_OPERATOR, &Router::act_on_alert}}};
  static const Route any_command{"POST", v1::ROLE_OPERATOR, &Router::command};

  if (routes.contains(path)) return &routes.at(path);
  return find_command(path) != nullptr ? &any_command : nullptr;
}

void Router::route(const http::Request& request, const http::Reply& reply) {
  access_.check_origin(request);
  const Route* chosen = find_route(request.path);
  const std::string_view method = chosen != nullptr ? chosen->method : "GET";
  if (method_of(request) != method) {
    return reply(wrong_method(request.path, method));
  }
  if (chosen == nullptr) return reply(page_response(request.path));
  (this->*chosen->answer)(
      {request, reply,
       chosen->least_role ? access_.authorize(request, *chosen->least_role) : Session()});
}

void Router::metrics(const Call& call) { call.reply(limits_.metrics()); }

void Router::login(const Call& call) {
  answer_later(logins_, call.reply, access_.sign_in(call.request));
}

void Router::logout(const Call& call) { access_.sign_out(call.request, call.session, call.reply); }

void Router::session(const Call& call) {
  call.reply(access_.session_response(call.request, call.session));
}

void Router::beds(const Call& call) {
  if (!beds_) beds_ = json_response(ward_.snapshot(Clock::now()));
  call.reply(*beds_);
}

void Router::bed(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  relay(daemon, daemon.queries(), call.reply, [id = parameter(call.request, "bed")](auto& client) {
    return json_response(bed_detail(client, id));
  });
}

template <auto ask>
void Router::recent(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  Query query = subject_of(call.request);
  if (query.stay_id.empty()) query.bed_id = parameter(call.request, "bed");
  query.span = std::chrono::seconds(number_parameter(call.request, "span_s", 1, longest_span_s));
  relay(daemon, daemon.queries(), call.reply,
        [query](auto& client) { return json_response(ask(client, query)); });
}

template <auto ask>
void Router::paged(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  Query query = subject_of(call.request);
  query.page_token = optional_parameter(call.request, "page_token");
  if (!optional_parameter(call.request, "page_size").empty()) {
    query.page_size = number_parameter(call.request, "page_size", 0, largest_page);
  }
  relay(daemon, daemon.queries(), call.reply,
        [query](auto& client) { return json_response(ask(client, query)); });
}

void Router::night_report(const Call& call) {
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  const ReportOptions options = ReportOptions::of(call.request);
  v1::GetNightReportRequest request;
  request.set_stay_id(subject_of(call.request).stay_id);
  if (request.stay_id().empty()) request.set_bed_id(parameter(call.request, "bed"));
  request.set_night(options.night);
  request.set_include_waves(options.format != "csv");
  relay(daemon, daemon.reports(), call.reply,
        [=, board = ward_.snapshot(Clock::now()), name = daemon.view().name()](auto& client) {
          return report_response(client.night_report(request, longest_report_wait), options, board,
                                 name);
        });
}

void Router::handover(const Call& call) {
  answer_later(handovers_, call.reply,
               [options = ReportOptions::of(call.request), daemons = ward_.daemons(),
                board = ward_.snapshot(Clock::now())] {
                 return handover_response(ward_handover(daemons, board, options.night), options);
               });
}

void Router::open_channel(const Call& call,
                          std::function<void(std::shared_ptr<http::Channel>)> on_open) {
  limits_.check_room_for_channel(call.request.peer);
  call.reply(
      {.on_channel = [this, peer = call.request.peer, on_open = std::move(on_open)](auto channel) {
        limits_.count_channel(peer, channel);
        on_open(std::move(channel));
      }});
}

void Router::live(const Call& call) {
  open_channel(call, [this, viewer = call.session](auto channel) {
    broadcaster_.add_board_viewer(std::move(channel), viewer);
  });
}

void Router::range(const Call& call) {
  const DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  open_channel(call, [this, &daemon, viewer = call.session,
                      subject = range_subject_of(call.request)](auto channel) {
    broadcaster_.add_range_viewer(std::move(channel), viewer, daemon, subject);
  });
}

void Router::act_on_alert(const Call& call) {
  api::AlertAction action;
  read_json(call.request, action);
  if (action.id() == 0 && !action.outage()) throw invalid_argument("give 'id' or 'outage'");
  const uint64_t id = action.outage() ? DaemonView::outage_id : action.id();
  const std::string actor = actor_of(call.session, action.actor());
  const bool is_pause = call.request.path == "/api/pause";
  const bool is_resume = call.request.path == "/api/resume-alert";
  DaemonLink& daemon = ward_.daemon(action.daemon());
  DaemonView& view = daemon.view();
  if (action.outage() || view.is_unreachable()) {
    if (is_resume) return call.reply(json_response(view.end_pause(id, actor)));
    return call.reply(json_response(is_pause ? view.pause(id, actor, Clock::now())
                                             : view.acknowledge(id, actor, Clock::now())));
  }
  relay(
      daemon, daemon.answers(), call.reply,
      [=, seen = action.occurrence()](const remote::Client& client) {
        if (is_resume) return json_response(client.end_pause(id, actor));
        return json_response(is_pause
                                 ? client.pause(id, seen, actor, DaemonView::pause_length.count())
                                 : client.acknowledge(id, seen, actor));
      },
      client_of(call.session, call.request));
}

void Router::command(const Call& call) {
  const Command& chosen = *find_command(call.request.path);
  DaemonLink& daemon = ward_.daemon(parameter(call.request, "daemon"));
  const std::string other = optional_parameter(call.request, "to_daemon");
  const DaemonLink& to_daemon = other.empty() ? daemon : ward_.daemon(other);
  const std::shared_ptr<google::protobuf::Message> request(chosen.request_type->New());
  read_json(call.request, *request);
  sign_request(call.session, *request);
  relay(daemon, chosen.is_slow ? daemon.queries() : daemon.actions(), call.reply,
        [&chosen, &daemon, &to_client = to_daemon.client(), request](auto& client) {
          const AnyMessage response = chosen.run({client, to_client}, *request);
          daemon.read_beds();  // so that the next board has the change, even of an unwatched bed
          return json_response(*response);
        });
}

}  // namespace vitals::ward
