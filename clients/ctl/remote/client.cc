#include "clients/ctl/remote/client.h"

#include <charconv>

#include <fmt/core.h>
#include <grpcpp/create_channel.h>

#include "pipeline/core/error.h"
#include "sensors/printable.h"
#include "vitals/v1/alert_service.grpc.pb.h"
#include "vitals/v1/bed_service.grpc.pb.h"
#include "vitals/v1/daemon_service.grpc.pb.h"
#include "vitals/v1/sensor_service.grpc.pb.h"
#include "vitals/v1/vitals_service.grpc.pb.h"

namespace vitals::remote {
namespace {

constexpr std::chrono::seconds call_deadline{15};
constexpr int slowest_reconnect_ms = 1000;
constexpr int ping_period_ms = 5000;
constexpr int largest_page = 1000;
constexpr size_t longest_message = 500;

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

std::shared_ptr<grpc::Channel> open_channel(const std::string& address) {
  check_address(address);
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);  // vitals do not belong on a web proxy
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, slowest_reconnect_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, ping_period_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, ping_period_ms);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetMaxReceiveMessageSize(-1);
  return grpc::CreateCustomChannel("dns:///" + address, grpc::InsecureChannelCredentials(),
                                   arguments);
}

Error to_error(const grpc::Status& status, const std::string& address) {
  const std::string message = printable(status.error_message(), longest_message);
  switch (status.error_code()) {
    case grpc::INVALID_ARGUMENT:
      return invalid_argument(message);
    case grpc::NOT_FOUND:
      return {Error::Kind::not_found, message};
    case grpc::FAILED_PRECONDITION:
      return {Error::Kind::failed_precondition, message};
    default:
      // Only the daemon's own errors carry details.
      if (!status.error_details().empty()) return {Error::Kind::unavailable, message};
      return {Error::Kind::unavailable,
              fmt::format("no answer from vitalsd at {}; check that it is running, and --server",
                          address)};
  }
}

template <class Stub, class Request, class Response>
Response call(const std::string& address, Stub& stub,
              grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
              const Request& request) {
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + call_deadline);
  Response response;
  const grpc::Status status = (stub.*method)(&context, request, &response);
  if (!status.ok()) throw to_error(status, address);
  return response;
}

template <class Stub, class Request, class Response, class Items, class Read>
void read_pages(const std::string& address, Stub& stub,
                grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                Request request, const Items& (Response::*items)() const, const Read& read) {
  if (request.page_size() == 0) request.set_page_size(largest_page);
  do {
    const Response page = call(address, stub, method, request);
    for (const auto& item : (page.*items)()) {
      if (!read(item)) return;
    }
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
}

template <class Response, class Open>
void read_stream(const std::string& address, Open open, const Client::Reader<Response>& read,
                 const std::stop_token& stop) {
  grpc::ClientContext context;
  const auto reader = open(&context);
  const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
  bool wanted = true;
  for (Response message; wanted && reader->Read(&message);) wanted = read(message);
  if (!wanted) context.TryCancel();
  const grpc::Status status = reader->Finish();
  if (wanted && !stop.stop_requested()) throw to_error(status, address);
}

template <class Item>
auto collect_into(std::vector<Item>& items) {
  return [&items](const Item& item) {
    items.push_back(item);
    return true;
  };
}

}  // namespace

struct Client::Stubs {
  std::shared_ptr<grpc::Channel> channel;
  v1::DaemonService::Stub daemon{channel};
  v1::SensorService::Stub sensors{channel};
  v1::BedService::Stub beds{channel};
  v1::VitalsService::Stub vitals{channel};
  v1::AlertService::Stub alerts{channel};
};

Client::Client(const std::string& address)
    : address_(address), stubs_(std::make_unique<Stubs>(open_channel(address))) {}

Client::~Client() = default;

v1::Daemon Client::daemon() const {
  return call(address_, stubs_->daemon, &v1::DaemonService::Stub::GetDaemon, {});
}

v1::Bed Client::bed(const std::string& id) const {
  v1::GetBedRequest request;
  request.set_id(id);
  return call(address_, stubs_->beds, &v1::BedService::Stub::GetBed, request);
}

v1::Sensor Client::sensor(const std::string& id) const {
  v1::GetSensorRequest request;
  request.set_id(id);
  return call(address_, stubs_->sensors, &v1::SensorService::Stub::GetSensor, request);
}

std::vector<v1::Bed> Client::beds() const {
  std::vector<v1::Bed> all;
  read_pages(address_, stubs_->beds, &v1::BedService::Stub::ListBeds, {},
             &v1::ListBedsResponse::beds, collect_into(all));
  return all;
}

std::vector<v1::Sensor> Client::sensors() const {
  std::vector<v1::Sensor> all;
  read_pages(address_, stubs_->sensors, &v1::SensorService::Stub::ListSensors, {},
             &v1::ListSensorsResponse::sensors, collect_into(all));
  return all;
}

void Client::list(v1::ListAlertsRequest request, const Reader<v1::Alert>& read) const {
  read_pages(address_, stubs_->alerts, &v1::AlertService::Stub::ListAlerts, std::move(request),
             &v1::ListAlertsResponse::alerts, read);
}

void Client::list(v1::ListTrendPointsRequest request, const Reader<v1::TrendPoint>& read) const {
  read_pages(address_, stubs_->vitals, &v1::VitalsService::Stub::ListTrendPoints,
             std::move(request), &v1::ListTrendPointsResponse::points, read);
}

v1::Alert Client::acknowledge(uint64_t id, const std::string& actor) const {
  v1::AcknowledgeAlertRequest request;
  request.set_id(id);
  request.set_actor(actor);
  return call(address_, stubs_->alerts, &v1::AlertService::Stub::AcknowledgeAlert, request);
}

v1::Alert Client::pause(uint64_t id, const std::string& actor, int64_t duration_s) const {
  v1::PauseAlertRequest request;
  request.set_id(id);
  request.set_actor(actor);
  request.mutable_duration()->set_seconds(duration_s);
  return call(address_, stubs_->alerts, &v1::AlertService::Stub::PauseAlert, request);
}

v1::Bed Client::declare_empty(const std::string& id, const std::string& actor) const {
  v1::DeclareBedEmptyRequest request;
  request.set_id(id);
  request.set_actor(actor);
  return call(address_, stubs_->beds, &v1::BedService::Stub::DeclareBedEmpty, request);
}

void Client::stream(const v1::StreamVitalsRequest& request,
                    const Reader<v1::StreamVitalsResponse>& read,
                    const std::stop_token& stop) const {
  const auto open = [&](auto* context) { return stubs_->vitals.StreamVitals(context, request); };
  read_stream(address_, open, read, stop);
}

void Client::stream(const v1::StreamAlertsRequest& request,
                    const Reader<v1::StreamAlertsResponse>& read,
                    const std::stop_token& stop) const {
  const auto open = [&](auto* context) { return stubs_->alerts.StreamAlerts(context, request); };
  read_stream(address_, open, read, stop);
}

}  // namespace vitals::remote
