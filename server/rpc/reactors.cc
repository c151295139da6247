#include "server/rpc/reactors.h"

#include <grpc/grpc_security_constants.h>
#include <spdlog/spdlog.h>
#include <strings.h>

#include "pipeline/core/printable.h"
#include "vitals/v1/error.pb.h"

namespace vitals {
namespace {

constexpr size_t longest_message = 1500;
constexpr size_t longest_field = 300;

struct Verdict {
  grpc::StatusCode code;
  const char* reason;
};

Verdict verdict_on(const Error* error) {
  if (error == nullptr) return {grpc::INTERNAL, "INTERNAL"};
  switch (error->kind()) {
    case Error::Kind::invalid_argument:
      return {grpc::INVALID_ARGUMENT, "INVALID_FIELD"};
    case Error::Kind::not_found:
      return {grpc::NOT_FOUND, "NOT_FOUND"};
    case Error::Kind::failed_precondition:
      return {grpc::FAILED_PRECONDITION, "WRONG_STATE"};
    case Error::Kind::already_exists:
      return {grpc::ALREADY_EXISTS, "ALREADY_EXISTS"};
    case Error::Kind::conflict:
      return {grpc::ABORTED, "CHANGED_MEANWHILE"};
    case Error::Kind::over_limit:
      return {grpc::RESOURCE_EXHAUSTED, "OVER_LIMIT"};
    case Error::Kind::unauthenticated:
      return {grpc::UNAUTHENTICATED, "UNKNOWN_CALLER"};
    case Error::Kind::permission_denied:
      return {grpc::PERMISSION_DENIED, "NOT_ALLOWED"};
    default:
      return {grpc::UNAVAILABLE, "STORAGE_UNAVAILABLE"};
  }
}

// With the canonical code, and an ErrorInfo among its details.
grpc::Status to_status(const std::exception& failure) {
  const auto* error = dynamic_cast<const Error*>(&failure);
  if (error == nullptr) spdlog::error("a call failed unexpectedly: {}", failure.what());
  // It travels in a header, whose size is limited.
  const std::string message = printable(failure.what(), longest_message);
  const Verdict verdict = verdict_on(error);
  v1::ErrorInfo info;
  info.set_reason(verdict.reason);
  info.set_domain("vitals.v1");
  if (error != nullptr && !error->field().empty()) {
    (*info.mutable_metadata())["field"] = printable(error->field(), longest_field);
  }
  v1::ErrorStatus status;
  status.set_code(verdict.code);
  status.set_message(message);
  google::protobuf::Any& detail = *status.add_details();
  detail.set_type_url("type.googleapis.com/google.rpc.ErrorInfo");
  detail.set_value(info.SerializeAsString());
  return {verdict.code, message, status.SerializeAsString()};
}

Credentials credentials_of(const grpc::CallbackServerContext& context) {
  const auto header = context.client_metadata().find("authorization");
  Credentials credentials = credentials_from(
      header == context.client_metadata().end() ? std::nullopt : std::optional(header->second),
      context.auth_context().get());
  credentials.peer = context.peer();
  return credentials;
}

std::string text_of(const grpc::ByteBuffer& buffer) {
  grpc::Slice bytes;
  if (!buffer.DumpToSingleSlice(&bytes).ok()) return {};
  return {bytes.begin(), bytes.end()};
}

grpc::ByteBuffer buffer_of(const std::string& text) {
  const grpc::Slice bytes(text);
  return {&bytes, 1};
}

// gRPC's callbacks only post to the worker, which owns all of the state. OnDone is the last of
// them, so nothing is posted after the deletion.
class StreamReactor final : public grpc::ServerWriteReactor<grpc::ByteBuffer>, private Outlet {
 public:
  StreamReactor(const GuardedRoute& method, Credentials credentials, std::shared_ptr<void> ticket,
                std::string request)
      : method_(method),
        worker_(*method.route.worker),
        credentials_(std::move(credentials)),
        ticket_(std::move(ticket)) {
    worker_.post([this, request = std::move(request)] {
      try {
        subscription_ = method_.route.subscribe(request, *this);
        subscription_->pump();
      } catch (const std::exception& failure) {
        end(to_status(failure));
      }
    });
  }

 private:
  bool ready() const override { return !writing_ && !ended_; }

  void send(std::string message) override {
    try {
      method_.gate.admit(credentials_, method_.least_role);  // a reload may have revoked it
    } catch (const Error& refusal) {
      return close(refusal);
    }
    buffer_ = buffer_of(message);
    writing_ = true;
    StartWrite(&buffer_);
  }

  void close(const std::optional<Error>& failure) override {
    end(failure ? to_status(*failure) : grpc::Status::OK);
  }

  void OnWriteDone(bool ok) override {
    worker_.post([this, ok] {
      writing_ = false;
      if (!ok) end(grpc::Status::CANCELLED);
      if (ready()) subscription_->pump();
    });
  }

  void OnCancel() override {
    worker_.post([this] { end(grpc::Status::CANCELLED); });
  }

  void OnDone() override {
    worker_.post([this] { delete this; });
  }

  // The subscription may be the caller, so it stays until the deletion.
  void end(const grpc::Status& status) {
    if (!std::exchange(ended_, true)) Finish(status);
  }

  GuardedRoute method_;
  Worker& worker_;
  Credentials credentials_;
  std::shared_ptr<void> ticket_;
  std::shared_ptr<Subscription> subscription_;
  grpc::ByteBuffer buffer_;
  bool writing_ = false;
  bool ended_ = false;
};

class RefusedStream final : public grpc::ServerWriteReactor<grpc::ByteBuffer> {
 public:
  explicit RefusedStream(const Error& why) { Finish(to_status(why)); }

 private:
  void OnDone() override { delete this; }
};

}  // namespace

Credentials credentials_from(std::optional<grpc::string_ref> authorization,
                             const grpc::AuthContext* connection) {
  Credentials credentials;
  if (authorization) {
    constexpr std::string_view scheme = "Bearer ";
    const std::string_view header(authorization->data(), authorization->size());
    const std::string start(header.substr(0, scheme.size()));
    const bool is_bearer = strcasecmp(start.c_str(), std::string(scheme).c_str()) == 0;
    credentials.token_sha256 = is_bearer ? sha256_of(header.substr(scheme.size())) : "";
  }
  if (connection == nullptr) return credentials;
  const auto names = connection->FindPropertyValues(GRPC_X509_CN_PROPERTY_NAME);
  if (names.size() == 1) credentials.certificate_name = {names[0].begin(), names[0].end()};
  return credentials;
}

grpc::ServerUnaryReactor* answer(const GuardedRoute& method, grpc::CallbackServerContext& context,
                                 const grpc::ByteBuffer& request, grpc::ByteBuffer& response) {
  grpc::ServerUnaryReactor* reactor = context.DefaultReactor();
  const Route::Reply reply{
      .send =
          [reactor, &response](const google::protobuf::Message& message) {
            response = buffer_of(message.SerializeAsString());
            reactor->Finish(grpc::Status::OK);
          },
      .fail = [reactor](const std::exception& failure) { reactor->Finish(to_status(failure)); }};
  try {
    const Caller caller = method.gate.admit(credentials_of(context), method.least_role);
    method.route.worker->post([&route = method.route, &context, &request, caller, reply] {
      try {
        // Whoever gave up waiting does not expect it to be done later.
        if (context.IsCancelled()) throw Error(Error::Kind::unavailable, "the caller has left");
        route.answer(text_of(request), caller, reply);
      } catch (const std::exception& failure) {
        reply.fail(failure);
      }
    });
  } catch (const Error& refusal) {
    reply.fail(refusal);
  }
  return reactor;
}

grpc::ServerWriteReactor<grpc::ByteBuffer>* stream(const GuardedRoute& method, StreamQuota& quota,
                                                   const grpc::CallbackServerContext& context,
                                                   const grpc::ByteBuffer& request) {
  try {
    const Credentials credentials = credentials_of(context);
    auto ticket = quota.take(method.gate.admit(credentials, method.least_role));
    return new StreamReactor(method, credentials, std::move(ticket), text_of(request));
  } catch (const Error& refusal) {
    return new RefusedStream(refusal);
  }
}

}  // namespace vitals
