#include "server/rpc/rpc_server.h"

#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "server/rpc/queries.h"
#include "server/rpc/reactors.h"
#include "vitals/v1/alert_service.grpc.pb.h"
#include "vitals/v1/bed_service.grpc.pb.h"
#include "vitals/v1/daemon_service.grpc.pb.h"
#include "vitals/v1/sensor_service.grpc.pb.h"
#include "vitals/v1/vitals_service.grpc.pb.h"

namespace vitals {
namespace {

using Context = grpc::CallbackServerContext;
using Unary = grpc::ServerUnaryReactor;
using Stream = grpc::ServerWriteReactor<grpc::ByteBuffer>;

constexpr int largest_request_bytes = 1 << 20;
constexpr int ping_period_ms = 30'000;  // finds clients that have vanished
constexpr int fastest_client_ping_ms = 1000;
constexpr std::chrono::milliseconds time_to_finish_calls{250};

// The ways in which a call reaches the backend.
class Handler {
 public:
  explicit Handler(const Backend& backend) : backend_(backend) {}

 protected:
  const Backend& backend() const { return backend_; }
  const Monitor& monitor() const { return backend_.monitor; }

  template <class Response, class Make>
  Unary* from_monitor(Context* context, Response* response, Make make) const {
    return answer(context, backend_.monitor_thread, response, make);
  }

  template <class Response, class Make>
  Unary* from_archive(Context* context, Response* response, Make make) const {
    return answer(context, backend_.archive_thread, response, make);
  }

  template <class Request, class Response>
  Unary* act(Context* context, const Request* request, Response* response,
             void (Monitor::*action)(const Request&, Moment, Monitor::Done<Response>)) const {
    return answer_later(
        context, backend_.monitor_thread, [=, this](const std::function<void()>& finish) {
          (backend_.monitor.*action)(*request, Moment::now(), [=](const Response& result) {
            *response = result;
            finish();
          });
        });
  }

  template <class Request>
  Stream* subscribe(const grpc::ByteBuffer* bytes) const {
    return stream(backend_.monitor_thread, *bytes, [this](const std::string& text, Outlet& outlet) {
      Request request;
      if (!request.ParseFromString(text)) throw invalid_argument("the request is unreadable");
      return backend_.monitor.subscribe(request, outlet);
    });
  }

 private:
  Backend backend_;
};

class DaemonService final : public v1::DaemonService::CallbackService, Handler {
 public:
  using Handler::Handler;

  Unary* GetDaemon(Context* context, const v1::GetDaemonRequest* /*request*/,
                   v1::Daemon* response) override {
    return from_monitor(context, response, [this] { return backend().daemon; });
  }
};

class SensorService final : public v1::SensorService::CallbackService, Handler {
 public:
  using Handler::Handler;

  Unary* ListSensors(Context* context, const v1::ListSensorsRequest* request,
                     v1::ListSensorsResponse* response) override {
    return from_monitor(context, response, [=, this] { return list_sensors(monitor(), *request); });
  }

  Unary* GetSensor(Context* context, const v1::GetSensorRequest* request,
                   v1::Sensor* response) override {
    return from_monitor(context, response,
                        [=, this] { return monitor().sensor(request->id(), "id").resource(); });
  }
};

class BedService final : public v1::BedService::CallbackService, Handler {
 public:
  using Handler::Handler;

  Unary* ListBeds(Context* context, const v1::ListBedsRequest* request,
                  v1::ListBedsResponse* response) override {
    return from_monitor(context, response, [=, this] { return list_beds(monitor(), *request); });
  }

  Unary* GetBed(Context* context, const v1::GetBedRequest* request, v1::Bed* response) override {
    return from_monitor(context, response,
                        [=, this] { return monitor().bed(request->id(), "id").resource(); });
  }

  Unary* DeclareBedEmpty(Context* context, const v1::DeclareBedEmptyRequest* request,
                         v1::Bed* response) override {
    return act(context, request, response, &Monitor::declare_empty);
  }
};

using VitalsBase = v1::VitalsService::WithRawCallbackMethod_StreamVitals<
    v1::VitalsService::WithCallbackMethod_ListTrendPoints<v1::VitalsService::Service>>;

class VitalsService final : public VitalsBase, Handler {
 public:
  using Handler::Handler;

  Stream* StreamVitals(Context* /*context*/, const grpc::ByteBuffer* request) override {
    return subscribe<v1::StreamVitalsRequest>(request);
  }

  Unary* ListTrendPoints(Context* context, const v1::ListTrendPointsRequest* request,
                         v1::ListTrendPointsResponse* response) override {
    return from_archive(context, response, [=, this] {
      return list_trend_points(backend(), *request, Moment::now().wall);
    });
  }
};

using AlertBase = v1::AlertService::WithRawCallbackMethod_StreamAlerts<
    v1::AlertService::WithCallbackMethod_ListAlerts<
        v1::AlertService::WithCallbackMethod_AcknowledgeAlert<
            v1::AlertService::WithCallbackMethod_PauseAlert<v1::AlertService::Service>>>>;

class AlertService final : public AlertBase, Handler {
 public:
  using Handler::Handler;

  // Open alerts never wait for the disk.
  Unary* ListAlerts(Context* context, const v1::ListAlertsRequest* request,
                    v1::ListAlertsResponse* response) override {
    if (request->include_cleared()) {
      return from_archive(context, response,
                          [=, this] { return list_all_alerts(backend(), *request); });
    }
    return from_monitor(context, response,
                        [=, this] { return list_open_alerts(monitor(), *request); });
  }

  Stream* StreamAlerts(Context* /*context*/, const grpc::ByteBuffer* request) override {
    return subscribe<v1::StreamAlertsRequest>(request);
  }

  Unary* AcknowledgeAlert(Context* context, const v1::AcknowledgeAlertRequest* request,
                          v1::Alert* response) override {
    return act(context, request, response, &Monitor::acknowledge);
  }

  Unary* PauseAlert(Context* context, const v1::PauseAlertRequest* request,
                    v1::Alert* response) override {
    return act(context, request, response, &Monitor::pause);
  }
};

}  // namespace

struct RpcServer::Parts {
  explicit Parts(const Backend& backend)
      : daemon(backend), sensors(backend), beds(backend), vitals(backend), alerts(backend) {}

  DaemonService daemon;
  SensorService sensors;
  BedService beds;
  VitalsService vitals;
  AlertService alerts;
  std::unique_ptr<grpc::Server> server;
};

RpcServer::RpcServer(Address address, const Backend& backend)
    : address_(std::move(address)), parts_(std::make_unique<Parts>(backend)) {
  gpr_set_log_function([](gpr_log_func_args* entry) { spdlog::debug("gRPC: {}", entry->message); });
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  const std::string wanted = address_.to_string();
  grpc::ServerBuilder builder;
  builder.AddListeningPort(wanted, grpc::InsecureServerCredentials(), &address_.port)
      .AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0)  // or two daemons would share the calls
      .AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, ping_period_ms)
      .AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                          fastest_client_ping_ms)
      .SetMaxReceiveMessageSize(largest_request_bytes)
      .RegisterService(&parts_->daemon)
      .RegisterService(&parts_->sensors)
      .RegisterService(&parts_->beds)
      .RegisterService(&parts_->vitals)
      .RegisterService(&parts_->alerts);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server) throw cannot_listen(wanted, "grpc.listen");
  for (const char* service :
       {v1::DaemonService::service_full_name(), v1::SensorService::service_full_name(),
        v1::BedService::service_full_name(), v1::VitalsService::service_full_name(),
        v1::AlertService::service_full_name()}) {
    parts_->server->GetHealthCheckService()->SetServingStatus(service, true);
  }
}

RpcServer::~RpcServer() {
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->server->Shutdown(std::chrono::system_clock::now() + time_to_finish_calls);
}

}  // namespace vitals
