#include "server/rpc/rpc_server.h"

#include <map>
#include <set>

#include <absl/synchronization/mutex.h>
#include <grpc/support/log.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "server/rpc/reactors.h"
#include "server/rpc/reflection.h"
#include "server/rpc/server_credentials.h"
#include "server/rpc/tcp_listener.h"

namespace vitals {
namespace {

namespace pb = google::protobuf;

constexpr int largest_request_bytes = 1 << 20;
constexpr int ping_period_ms = 30'000;  // finds clients that have vanished
constexpr int fastest_client_ping_ms = 1000;
constexpr std::chrono::milliseconds time_to_finish_calls{250};

// Finds the methods in their descriptors instead of in generated stubs, so none can miss the
// authorizer.
class Dispatcher final : public grpc::CallbackGenericService {
 public:
  Dispatcher(Routes routes, const Authorizer& authorizer, const Allowances& allowances)
      : routes_(std::move(routes)) {
    std::set<std::string> names{"grpc.health.v1.Health", std::string(reflection_service)};
    for (const auto& [request, route] : routes_.all()) {
      const pb::ServiceDescriptor& service = *request->file()->service(0);
      if (!names.insert(service.full_name()).second) continue;
      for (int i = 0; i < service.method_count(); ++i) {
        add(*service.method(i), authorizer, allowances);
      }
    }
    services_.assign(names.begin(), names.end());
  }

  const std::vector<std::string>& services() const { return services_; }

  Reactor* CreateReactor(grpc::GenericCallbackServerContext* context) override {
    if (const auto found = methods_.find(context->method()); found != methods_.end()) {
      const GuardedRoute& method = found->second;
      return method.route.subscribe ? stream_reactor(method, quota_, *context)
                                    : unary_reactor(method, *context);
    }
    if (context->method() == reflection_path_) return reflection_reactor(services_);
    return CallbackGenericService::CreateReactor(context);  // answers UNIMPLEMENTED
  }

 private:
  void add(const pb::MethodDescriptor& method, const Authorizer& authorizer,
           const Allowances& allowances) {
    methods_.emplace("/" + method.service()->full_name() + "/" + method.name(),
                     GuardedRoute{routes_.all().at(method.input_type()), authorizer,
                                  method.options().GetExtension(v1::least_role),
                                  allowances.queue_for(*method.input_type())});
  }

  const std::string reflection_path_ =
      "/" + std::string(reflection_service) + "/ServerReflectionInfo";
  Routes routes_;
  StreamQuota quota_;
  std::map<std::string, GuardedRoute> methods_;  // by path
  std::vector<std::string> services_;
};

}  // namespace

struct RpcServer::Parts {
  Parts(Routes routes, const Authorizer& authorizer, const Allowances& allowances)
      : dispatcher(std::move(routes), authorizer, allowances) {}

  Dispatcher dispatcher;
  std::shared_ptr<grpc::ServerCredentials> credentials;
  std::unique_ptr<grpc::Server> server;
  std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor> acceptor;
  std::optional<TcpListener> listener;
};

RpcServer::RpcServer(Address address, const ServedTls* tls, const Authorizer& authorizer,
                     const Allowances& allowances, Routes routes)
    : address_(std::move(address)),
      parts_(std::make_unique<Parts>(std::move(routes), authorizer, allowances)) {
  // Debian's Abseil has its debugging on, which takes a global lock around every other one.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  gpr_set_log_function([](gpr_log_func_args* entry) { spdlog::debug("gRPC: {}", entry->message); });
  grpc::EnableDefaultHealthCheckService(true);

  address_.port = parts_->listener.emplace(address_, "grpc.listen").port();
  parts_->credentials =
      tls != nullptr ? secure_credentials(*tls, authorizer) : grpc::InsecureServerCredentials();
  grpc::ServerBuilder builder;
  parts_->acceptor = builder.experimental().AddExternalConnectionAcceptor(
      grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, parts_->credentials);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, ping_period_ms)
      .AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                          fastest_client_ping_ms)
      .SetMaxReceiveMessageSize(largest_request_bytes);
  builder.RegisterCallbackGenericService(&parts_->dispatcher);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server) {
    throw Error(Error::Kind::unavailable,
                "gRPC cannot start; check 'grpc.tls', and set 'log_level: debug' to see why");
  }
  for (const std::string& service : parts_->dispatcher.services()) {
    parts_->server->GetHealthCheckService()->SetServingStatus(service, true);
  }
  parts_->listener->start([&acceptor = *parts_->acceptor](int listening_socket, int connection) {
    grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters parameters;
    parameters.listener_fd = listening_socket;
    parameters.fd = connection;
    acceptor.HandleNewConnection(&parameters);
  });
}

RpcServer::~RpcServer() {
  parts_->listener.reset();
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->server->Shutdown(
      gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                   gpr_time_from_millis(time_to_finish_calls.count(), GPR_TIMESPAN)));
}

}  // namespace vitals
