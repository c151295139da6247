#include "server/rpc/rpc_server.h"

#include <list>

#include <absl/synchronization/mutex.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/codegen/server_callback_handlers.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <spdlog/spdlog.h>

#include "server/rpc/reactors.h"

namespace vitals {
namespace {

namespace pb = google::protobuf;
using Bytes = grpc::ByteBuffer;
using Context = grpc::CallbackServerContext;

constexpr int largest_request_bytes = 1 << 20;
constexpr int ping_period_ms = 30'000;  // finds clients that have vanished
constexpr int fastest_client_ping_ms = 1000;
constexpr std::chrono::milliseconds time_to_finish_calls{250};

// What protoc's plugin would generate, but from the descriptor, so no method can miss the gate.
class GuardedService final : public grpc::Service {
 public:
  GuardedService(const pb::ServiceDescriptor& service, const Routes& routes, const Gate& gate,
                 StreamQuota& quota) {
    namespace internal = grpc::internal;
    for (int i = 0; i < service.method_count(); ++i) {
      const pb::MethodDescriptor& method = *service.method(i);
      const GuardedRoute route{routes.all().at(method.input_type()), gate,
                               method.options().GetExtension(v1::least_role)};
      const char* path =
          paths_.emplace_back("/" + service.full_name() + "/" + method.name()).c_str();
      if (method.server_streaming()) {
        AddMethod(
            new internal::RpcServiceMethod(path, internal::RpcMethod::SERVER_STREAMING, nullptr));
        MarkMethodRawCallback(i, new internal::CallbackServerStreamingHandler<Bytes, Bytes>(
                                     [route, &quota](Context* context, const Bytes* request) {
                                       return stream(route, quota, *context, *request);
                                     }));
      } else {
        AddMethod(new internal::RpcServiceMethod(path, internal::RpcMethod::NORMAL_RPC, nullptr));
        MarkMethodRawCallback(i, new internal::CallbackUnaryHandler<Bytes, Bytes>(
                                     [route](Context* context, const Bytes* request, Bytes* reply) {
                                       return answer(route, *context, *request, *reply);
                                     }));
      }
    }
  }

 private:
  std::list<std::string> paths_;
};

// Guards what gRPC serves by itself: reflection is for known callers, and health for anyone.
class LibraryGuard final : public grpc::AuthMetadataProcessor {
 public:
  explicit LibraryGuard(const Gate& gate) : gate_(gate) {}

  bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* connection,
                       OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
    const auto value_of = [&](const char* key) {
      const auto found = metadata.find(key);
      return found == metadata.end() ? std::nullopt : std::optional(found->second);
    };
    const grpc::string_ref path = value_of(":path").value_or("");
    if (path.starts_with("/vitals.v1.") || path.starts_with("/grpc.health.v1.") ||
        gate_.knows(credentials_from(value_of("authorization"), connection))) {
      return grpc::Status::OK;
    }
    return {grpc::UNAUTHENTICATED, "give a bearer token or a client certificate"};
  }

 private:
  const Gate& gate_;
};

std::shared_ptr<grpc::ServerCredentials> secured(const TlsFiles& tls, const Gate& gate) {
  grpc::SslServerCredentialsOptions options(tls.client_ca.empty()
                                                ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                                : GRPC_SSL_REQUEST_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = tls.client_ca;
  options.pem_key_cert_pairs.push_back({tls.key, tls.certificate});
  auto credentials = grpc::SslServerCredentials(options);
  credentials->SetAuthMetadataProcessor(std::make_shared<LibraryGuard>(gate));
  return credentials;
}

}  // namespace

struct RpcServer::Parts {
  Routes routes;
  StreamQuota quota;
  std::map<const pb::ServiceDescriptor*, GuardedService> services;
  std::unique_ptr<grpc::Server> server;
};

RpcServer::RpcServer(Address address, const std::optional<TlsFiles>& tls, const Gate& gate,
                     Routes routes)
    : address_(std::move(address)), parts_(std::make_unique<Parts>()) {
  // Debian's Abseil has its debugging on, which takes a global lock around every other one.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  gpr_set_log_function([](gpr_log_func_args* entry) { spdlog::debug("gRPC: {}", entry->message); });
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();

  parts_->routes = std::move(routes);
  for (const auto& [request, route] : parts_->routes.all()) {
    const pb::ServiceDescriptor* service = request->file()->service(0);
    parts_->services.try_emplace(service, *service, parts_->routes, gate, parts_->quota);
  }
  const std::string wanted = address_.to_string();
  grpc::ServerBuilder builder;
  builder
      .AddListeningPort(wanted, tls ? secured(*tls, gate) : grpc::InsecureServerCredentials(),
                        &address_.port)
      .AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0)  // or two daemons would share the calls
      .AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, ping_period_ms)
      .AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                          fastest_client_ping_ms)
      .SetMaxReceiveMessageSize(largest_request_bytes);
  for (auto& [descriptor, service] : parts_->services) builder.RegisterService(&service);
  parts_->server = builder.BuildAndStart();
  if (!parts_->server) throw cannot_listen(wanted, "grpc.listen");
  for (const auto& [descriptor, service] : parts_->services) {
    parts_->server->GetHealthCheckService()->SetServingStatus(descriptor->full_name(), true);
  }
}

RpcServer::~RpcServer() {
  parts_->server->GetHealthCheckService()->Shutdown();
  parts_->server->Shutdown(
      gpr_time_add(gpr_now(GPR_CLOCK_MONOTONIC),
                   gpr_time_from_millis(time_to_finish_calls.count(), GPR_TIMESPAN)));
}

}  // namespace vitals
