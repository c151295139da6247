#include "server/rpc/reactors.h"

#include <atomic>

#include <grpc/grpc_security_constants.h>
#include <spdlog/spdlog.h>
#include <strings.h>

#include "pipeline/core/printable.h"
#include "server/rpc/reflection.h"
#include "vitals/v1/error.pb.h"

namespace vitals {
namespace {

constexpr size_t longest_message = 1500;
constexpr size_t longest_field = 300;

struct StatusReason {
  grpc::StatusCode code;
  const char* reason;
};

StatusReason status_reason_of(const Error* error) {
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
  const StatusReason mapped = status_reason_of(error);
  v1::ErrorInfo info;
  info.set_reason(mapped.reason);
  info.set_domain("vitals.v1");
  if (error != nullptr && !error->field().empty()) {
    (*info.mutable_metadata())["field"] = printable(error->field(), longest_field);
  }
  v1::ErrorStatus status;
  status.set_code(mapped.code);
  status.set_message(message);
  google::protobuf::Any& detail = *status.add_details();
  detail.set_type_url("type.googleapis.com/google.rpc.ErrorInfo");
  detail.set_value(info.SerializeAsString());
  return {mapped.code, message, status.SerializeAsString()};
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

// What gRPC itself answers to a call that ends without a request.
grpc::Status missing_request() { return {grpc::UNIMPLEMENTED, ""}; }

class UnaryReactor final : public Reactor {
 public:
  UnaryReactor(const GuardedRoute& method, const grpc::CallbackServerContext& context)
      : method_(method), context_(context) {
    StartRead(&request_);
  }

 private:
  void OnReadDone(bool ok) override {
    if (!ok) return Finish(missing_request());
    try {
      const Caller caller = method_.authorizer.admit(credentials_of(context_), method_.least_role);
      method_.queue.add(*method_.route.worker,
                        {caller.name, request_.Length(), [this, caller] { answer(caller); }});
    } catch (const Error& refusal) {
      Finish(to_status(refusal));
    }
  }

  // The reactor may be gone as soon as the reply has been called.
  void answer(const Caller& caller) {
    const Route::Reply reply{
        .send =
            [this](const google::protobuf::Message& message) {
              response_ = buffer_of(message.SerializeAsString());
              StartWriteAndFinish(&response_, {}, grpc::Status::OK);
            },
        .fail = [this](const std::exception& failure) { Finish(to_status(failure)); }};
    try {
      // Whoever gave up waiting does not expect it to be done later.
      if (context_.IsCancelled()) throw Error(Error::Kind::unavailable, "the caller has left");
      method_.route.answer(text_of(request_), caller, reply);
    } catch (const std::exception& failure) {
      reply.fail(failure);
    }
  }

  void OnDone() override { delete this; }

  GuardedRoute method_;
  const grpc::CallbackServerContext& context_;
  grpc::ByteBuffer request_;
  grpc::ByteBuffer response_;
};

// gRPC's callbacks only post to the worker, which owns all the state but `write_`. OnDone is the
// last of them, so nothing is posted after the deletion.
class StreamReactor final : public Reactor, private Outlet {
 public:
  StreamReactor(const GuardedRoute& method, Credentials credentials,
                std::shared_ptr<void> quota_slot)
      : method_(method),
        worker_(*method.route.worker),
        credentials_(std::move(credentials)),
        quota_slot_(std::move(quota_slot)) {
    StartRead(&buffer_);
  }

 private:
  // Whether a message is on its way, and whether the worker wants to hear when it has gone.
  enum class Write { none, unawaited, awaited };

  void OnReadDone(bool ok) override {
    if (!ok) return worker_.post([this] { end(missing_request()); });
    try {
      method_.queue.add(worker_, {caller_name(), buffer_.Length(), [this] { subscribe(); }});
    } catch (const Error& refusal) {
      worker_.post([this, status = to_status(refusal)] { end(status); });
    }
  }

  void subscribe() {
    if (is_cancelled_) return end(grpc::Status::CANCELLED);
    try {
      subscription_ = method_.route.subscribe(text_of(buffer_), *this);
      subscription_->pump();
    } catch (const std::exception& failure) {
      end(to_status(failure));
    }
  }

  std::string caller_name() const override {
    return method_.authorizer.admit(credentials_, method_.least_role).name;
  }

  bool ready() const override {
    Write state = Write::unawaited;
    write_.compare_exchange_strong(state, Write::awaited);
    return state == Write::none && !ended_;
  }

  void send(std::string message) override { write(message, Write::awaited); }
  void send_and_rest(std::string message) override { write(message, Write::unawaited); }

  void write(const std::string& message, Write state) {
    try {
      method_.authorizer.admit(credentials_, method_.least_role);  // a reload may have revoked it
    } catch (const Error& refusal) {
      return close(refusal);
    }
    buffer_ = buffer_of(message);
    write_ = state;
    StartWrite(&buffer_);
  }

  void close(const std::optional<Error>& failure) override {
    end(failure ? to_status(*failure) : grpc::Status::OK);
  }

  void OnWriteDone(bool ok) override {
    Write state = Write::unawaited;
    if (ok && write_.compare_exchange_strong(state, Write::none)) return;
    worker_.post([this, ok] {
      write_ = Write::none;
      if (!ok) end(grpc::Status::CANCELLED);
      if (ready()) subscription_->pump();
    });
  }

  // One that still waits in the queue must outlast that wait, and so ends when its turn comes.
  void OnCancel() override {
    worker_.post([this] {
      is_cancelled_ = true;
      if (subscription_) end(grpc::Status::CANCELLED);
    });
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
  std::shared_ptr<void> quota_slot_;
  std::shared_ptr<Subscription> subscription_;
  grpc::ByteBuffer buffer_;  // the request, and then each response
  bool is_cancelled_ = false;
  mutable std::atomic<Write> write_ = Write::none;
  bool ended_ = false;
};

class RefusedStream final : public Reactor {
 public:
  explicit RefusedStream(const Error& why) { Finish(to_status(why)); }

 private:
  void OnDone() override { delete this; }
};

// Reads and writes by turns, on gRPC's threads, since descriptors never change.
class ReflectionReactor final : public Reactor {
 public:
  explicit ReflectionReactor(const std::vector<std::string>& services) : services_(services) {
    StartRead(&request_);
  }

 private:
  void OnReadDone(bool ok) override {
    if (!ok) return Finish(grpc::Status::OK);
    try {
      response_ = buffer_of(answer_reflection(text_of(request_), services_));
      StartWrite(&response_);
    } catch (const std::exception& failure) {
      Finish(to_status(failure));
    }
  }

  void OnWriteDone(bool ok) override {
    ok ? StartRead(&request_) : Finish(grpc::Status::CANCELLED);
  }
  void OnDone() override { delete this; }

  const std::vector<std::string>& services_;
  grpc::ByteBuffer request_;
  grpc::ByteBuffer response_;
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

Reactor* unary_reactor(const GuardedRoute& method, const grpc::CallbackServerContext& context) {
  return new UnaryReactor(method, context);
}

Reactor* stream_reactor(const GuardedRoute& method, StreamQuota& quota,
                        const grpc::CallbackServerContext& context) {
  try {
    const Credentials credentials = credentials_of(context);
    auto quota_slot = quota.take(method.authorizer.admit(credentials, method.least_role));
    return new StreamReactor(method, credentials, std::move(quota_slot));
  } catch (const Error& refusal) {
    return new RefusedStream(refusal);
  }
}

Reactor* reflection_reactor(const std::vector<std::string>& services) {
  return new ReflectionReactor(services);
}

}  // namespace vitals
