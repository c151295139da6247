#include "clients/cpp/client.h"

#include <charconv>
#include <mutex>

#include <fmt/core.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include "clients/cpp/credential_files.h"
#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::remote {
namespace {

namespace pb = google::protobuf;

constexpr int slowest_reconnect_ms = 1000;
constexpr std::chrono::milliseconds time_to_reconnect{250};
constexpr int ping_period_ms = 5000;
constexpr size_t longest_message = 1500;

void check_address(const std::string& address) {
  const size_t colon = address.rfind(':');
  const char* const last = address.data() + address.size();
  uint16_t port = 0;
  const auto [end, error] = std::from_chars(address.data() + (colon + 1), last, port);
  if (colon != std::string::npos && colon > 0 && error == std::errc() && end == last &&
      address.find('/') == std::string::npos) {
    return;
  }
  throw invalid_argument(
      fmt::format("--server: '{}' is not HOST:PORT, such as 127.0.0.1:50051", printable(address)));
}

// What gRPC's own message says of a call that got no answer.
const char* cause_in(std::string_view message) {
  const auto has = [&](const char* words) { return message.find(words) != std::string_view::npos; };
  if (has("Connection refused")) return " (nothing listens there)";
  if (has("not in peer certificate")) return " (its certificate is for another host)";
  if (has("handshake failed")) return " (the TLS handshake failed)";
  if (has("DNS resolution failed")) return " (the name is not found)";
  return "";
}

bool uses_tls(const Connection& to) {
  return !(to.ca_file + to.token_file + to.certificate_file + to.key_file).empty();
}

std::shared_ptr<grpc::ChannelCredentials> credentials_for(const Connection& to,
                                                          const Secrets& secrets) {
  if (!uses_tls(to)) return grpc::InsecureChannelCredentials();
  return grpc::SslCredentials({secrets.ca, secrets.key, secrets.certificate});
}

std::shared_ptr<grpc::Channel> open_channel(const Connection& to, const Secrets& secrets) {
  check_address(to.server);
  gpr_set_log_function([](gpr_log_func_args* /*entry*/) {});  // failures are told by to_error
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);  // vitals do not belong on a web proxy
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, slowest_reconnect_ms);
  // Despite its name, this is how long an attempt to connect may go unanswered. The default is 20
  // s.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, ping_period_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, ping_period_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, ping_period_ms);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // a connection for each client
  arguments.SetMaxReceiveMessageSize(-1);
  return grpc::CreateCustomChannel("dns:///" + to.server, credentials_for(to, secrets), arguments);
}

Error to_error(const grpc::Status& status, const Connection& to) {
  const std::string message = printable(status.error_message(), longest_message);
  switch (status.error_code()) {
    case grpc::INVALID_ARGUMENT:
      return invalid_argument(message);
    case grpc::NOT_FOUND:
      return {Error::Kind::not_found, message};
    case grpc::FAILED_PRECONDITION:
      return {Error::Kind::failed_precondition, message};
    case grpc::ALREADY_EXISTS:
      return {Error::Kind::already_exists, message};
    case grpc::ABORTED:
      return {Error::Kind::conflict, message};
    case grpc::RESOURCE_EXHAUSTED:
      return {Error::Kind::over_limit, message};
    case grpc::UNAUTHENTICATED:
      return {Error::Kind::unauthenticated, message + "; see --token-file and --cert"};
    case grpc::PERMISSION_DENIED:
      return {Error::Kind::permission_denied, message};
    case grpc::UNIMPLEMENTED:
      return {Error::Kind::failed_precondition, "the daemon is too old for this; update it"};
    default:
      // Only the daemon's own errors carry details.
      if (!status.error_details().empty()) return {Error::Kind::unavailable, message};
      return {
          Error::Kind::unavailable,
          fmt::format("no answer from vitalsd at {}{}; check that it is running, and --server. {}",
                      to.server, cause_in(status.error_message()),
                      uses_tls(to) ? "It must use TLS, with a certificate for that name from "
                                     "--ca, and trust the signer of any --cert"
                                   : "If it uses TLS, give --ca")};
  }
}

// Each method has a request type of its own, in the file of its service.
std::string path_of_method(const pb::Message& request) {
  const pb::ServiceDescriptor& service = *request.GetDescriptor()->file()->service(0);
  for (int i = 0; i < service.method_count(); ++i) {
    if (service.method(i)->input_type() != request.GetDescriptor()) continue;
    return "/" + service.full_name() + "/" + service.method(i)->name();
  }
  throw invalid_argument("no method takes a " + request.GetTypeName());
}

// Waits for the one operation that is under way, and returns whether it succeeded.
bool completes(grpc::CompletionQueue& queue) {
  void* tag = nullptr;
  bool ok = false;
  return queue.Next(&tag, &ok) && ok;
}

}  // namespace

struct Client::Link {
  Link(const Connection& to, Secrets given)
      : secrets(std::move(given)), channel(open_channel(to, secrets)) {}

  void prepare(grpc::ClientContext& context) const {
    if (!secrets.token.empty()) context.AddMetadata("authorization", "Bearer " + secrets.token);
    // A call on a broken channel fails at once, and gRPC takes a step towards a new connection only
    // while a thread waits in it, or else every 5 s.
    if (channel->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
      channel->WaitForConnected(std::chrono::system_clock::now() + time_to_reconnect);
    }
  }

  Secrets secrets;
  std::shared_ptr<grpc::Channel> channel;
  grpc::TemplatedGenericStub<pb::Message, pb::Message> stub{channel};
};

// Each call holds on to the link that it began with.
struct Client::Links {
  explicit Links(Connection connection) : to(std::move(connection)) {}

  std::shared_ptr<Link> latest() {
    const std::scoped_lock lock(mutex);
    return link;
  }

  const Connection to;
  std::mutex mutex;
  std::shared_ptr<Link> link;
};

Secrets Secrets::of(const Connection& connection) {
  if (connection.certificate_file.empty() != connection.key_file.empty()) {
    throw invalid_argument("--cert and --key go together");
  }
  const auto pem = [](const std::string& path) { return path.empty() ? "" : read_pem(path); };
  return {pem(connection.ca_file),
          connection.token_file.empty() ? "" : read_token(connection.token_file),
          pem(connection.certificate_file), pem(connection.key_file)};
}

Client::Client(const Connection& connection) : Client(connection, Secrets::of(connection)) {}

Client::Client(const Connection& connection, const Secrets& secrets)
    : address_(connection.server), links_(std::make_unique<Links>(connection)) {
  replace_secrets(secrets);
}

void Client::replace_secrets(const Secrets& secrets) {
  auto next = std::make_shared<Link>(links_->to, secrets);
  const std::scoped_lock lock(links_->mutex);
  links_->link.swap(next);
}

void Client::disconnect() { replace_secrets(links_->latest()->secrets); }

Client::~Client() = default;

void Client::call(const pb::Message& request, pb::Message& response) const {
  call_within(links_->to.deadline, request, response);
}

void Client::call_within(std::chrono::milliseconds deadline, const pb::Message& request,
                         pb::Message& response) const {
  const std::string path = path_of_method(request);
  const std::shared_ptr<Link> link = links_->latest();
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  link->prepare(context);
  context.set_deadline(std::chrono::system_clock::now() + deadline);
  const auto call = link->stub.PrepareUnaryCall(&context, path, request, &queue);
  call->StartCall();
  grpc::Status status;
  call->Finish(&response, &status, &context);
  if (!completes(queue) && status.ok()) status = {grpc::INTERNAL, "the response is unreadable"};
  if (!status.ok()) throw to_error(status, links_->to);
}

void Client::read_stream(const pb::Message& request, pb::Message& message,
                         const std::function<bool()>& read, const std::stop_token& stop) const {
  const std::string path = path_of_method(request);
  const std::shared_ptr<Link> link = links_->latest();
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  link->prepare(context);
  const auto call = link->stub.PrepareCall(&context, path, &queue);
  const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
  call->StartCall(&context);
  if (completes(queue)) {
    call->WriteLast(request, {}, &context);
    completes(queue);  // if it failed, the status says why
  }
  bool wanted = true;
  while (wanted) {
    call->Read(&message, &context);
    if (!completes(queue)) break;
    wanted = read();
  }
  if (!wanted) context.TryCancel();
  grpc::Status status;
  call->Finish(&status, &context);
  completes(queue);
  if (wanted && !stop.stop_requested() && !status.ok()) throw to_error(status, links_->to);
}

v1::Daemon Client::daemon() const { return call<v1::Daemon>(v1::GetDaemonRequest()); }

v1::Bed Client::bed(const std::string& id) const {
  v1::GetBedRequest request;
  request.set_id(id);
  return call<v1::Bed>(request);
}

v1::Sensor Client::sensor(const std::string& id) const {
  v1::GetSensorRequest request;
  request.set_id(id);
  return call<v1::Sensor>(request);
}

v1::NightReport Client::night_report(const v1::GetNightReportRequest& request,
                                     std::optional<std::chrono::milliseconds> deadline) const {
  v1::NightReport report;
  call_within(deadline.value_or(links_->to.deadline), request, report);
  return report;
}

std::vector<v1::Bed> Client::beds() const {
  return all(v1::ListBedsRequest(), &v1::ListBedsResponse::beds);
}

std::vector<v1::Sensor> Client::sensors() const {
  return all(v1::ListSensorsRequest(), &v1::ListSensorsResponse::sensors);
}

void Client::list(v1::ListAlertsRequest request, const Reader<v1::Alert>& read) const {
  read_pages(std::move(request), &v1::ListAlertsResponse::alerts, read);
}

void Client::list(v1::ListTrendPointsRequest request, const Reader<v1::TrendPoint>& read) const {
  read_pages(std::move(request), &v1::ListTrendPointsResponse::points, read);
}

v1::Alert Client::acknowledge(uint64_t id, const std::string& actor) const {
  return acknowledge(id, 0, actor);
}

v1::Alert Client::pause(uint64_t id, const std::string& actor, int64_t duration_s) const {
  return pause(id, 0, actor, duration_s);
}

v1::Alert Client::acknowledge(uint64_t id, uint32_t occurrence, const std::string& actor) const {
  v1::AcknowledgeAlertRequest request;
  request.set_id(id);
  if (occurrence != 0) request.set_occurrence(occurrence);
  request.set_actor(actor);
  return call<v1::Alert>(request);
}

v1::Alert Client::pause(uint64_t id, uint32_t occurrence, const std::string& actor,
                        int64_t duration_s) const {
  v1::PauseAlertRequest request;
  request.set_id(id);
  if (occurrence != 0) request.set_occurrence(occurrence);
  request.set_actor(actor);
  request.mutable_duration()->set_seconds(duration_s);
  return call<v1::Alert>(request);
}

v1::Alert Client::end_pause(uint64_t id, const std::string& actor) const {
  v1::ResumeAlertRequest request;
  request.set_id(id);
  request.set_actor(actor);
  return call<v1::Alert>(request);
}

v1::Alert Client::raise_test_alarm(const std::string& bed_id, const std::string& actor,
                                   v1::AlertPriority priority) const {
  v1::RaiseTestAlarmRequest request;
  request.set_bed_id(bed_id);
  request.set_actor(actor);
  request.set_priority(priority);
  return call<v1::Alert>(request);
}

v1::Bed Client::declare_empty(const std::string& id, const std::string& actor) const {
  v1::DeclareBedEmptyRequest request;
  request.set_id(id);
  request.set_actor(actor);
  return call<v1::Bed>(request);
}

void Client::stream(const v1::StreamVitalsRequest& request,
                    const Reader<v1::StreamVitalsResponse>& read,
                    const std::stop_token& stop) const {
  v1::StreamVitalsResponse message;
  read_stream(request, message, [&] { return read(message); }, stop);
}

void Client::stream(const v1::StreamAlertsRequest& request,
                    const Reader<v1::StreamAlertsResponse>& read,
                    const std::stop_token& stop) const {
  v1::StreamAlertsResponse message;
  read_stream(request, message, [&] { return read(message); }, stop);
}

}  // namespace vitals::remote
