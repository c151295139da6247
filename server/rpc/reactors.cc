#include "server/rpc/reactors.h"

#include <spdlog/spdlog.h>

#include "pipeline/core/error.h"
#include "vitals/v1/error.pb.h"

namespace vitals {
namespace {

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
    default:
      return {grpc::UNAVAILABLE, "STORAGE_UNAVAILABLE"};
  }
}

// gRPC's callbacks only post to the worker, which owns all of the state. OnDone is the last of
// them, so nothing is posted after the deletion.
class StreamReactor final : public grpc::ServerWriteReactor<grpc::ByteBuffer>, private Outlet {
 public:
  StreamReactor(Worker& worker, std::string request, Subscribe subscribe) : worker_(worker) {
    worker_.post([this, request = std::move(request), subscribe = std::move(subscribe)] {
      try {
        subscription_ = subscribe(request, *this);
        subscription_->pump();
      } catch (const std::exception& failure) {
        end(to_status(failure));
      }
    });
  }

 private:
  bool ready() const override { return !writing_ && !ended_; }

  void send(std::string message) override {
    const grpc::Slice bytes(message);
    buffer_ = grpc::ByteBuffer(&bytes, 1);
    writing_ = true;
    StartWrite(&buffer_);
  }

  void OnWriteDone(bool ok) override {
    worker_.post([this, ok] {
      writing_ = false;
      if (!ok) end(grpc::Status::CANCELLED);
      if (subscription_) subscription_->pump();
    });
  }

  void OnCancel() override {
    worker_.post([this] { end(grpc::Status::CANCELLED); });
  }

  void OnDone() override {
    worker_.post([this] { delete this; });
  }

  void end(const grpc::Status& status) {
    subscription_.reset();
    if (!std::exchange(ended_, true)) Finish(status);
  }

  Worker& worker_;
  std::shared_ptr<Subscription> subscription_;
  grpc::ByteBuffer buffer_;
  bool writing_ = false;
  bool ended_ = false;
};

}  // namespace

grpc::Status to_status(const std::exception& failure) {
  const auto* error = dynamic_cast<const Error*>(&failure);
  if (error == nullptr) spdlog::error("a call failed unexpectedly: {}", failure.what());
  const Verdict verdict = verdict_on(error);
  v1::ErrorInfo info;
  info.set_reason(verdict.reason);
  info.set_domain("vitals.v1");
  if (error != nullptr && !error->field().empty()) {
    (*info.mutable_metadata())["field"] = error->field();
  }
  v1::ErrorStatus status;
  status.set_code(verdict.code);
  status.set_message(failure.what());
  google::protobuf::Any& detail = *status.add_details();
  detail.set_type_url("type.googleapis.com/google.rpc.ErrorInfo");
  detail.set_value(info.SerializeAsString());
  return {verdict.code, failure.what(), status.SerializeAsString()};
}

grpc::ServerUnaryReactor* answer_later(grpc::CallbackServerContext* context, Worker& worker,
                                       std::function<void(std::function<void()>)> task) {
  grpc::ServerUnaryReactor* reactor = context->DefaultReactor();
  worker.post([reactor, task = std::move(task)] {
    try {
      task([reactor] { reactor->Finish(grpc::Status::OK); });
    } catch (const std::exception& failure) {
      reactor->Finish(to_status(failure));
    }
  });
  return reactor;
}

grpc::ServerWriteReactor<grpc::ByteBuffer>* stream(Worker& worker, const grpc::ByteBuffer& request,
                                                   Subscribe subscribe) {
  grpc::Slice bytes;
  if (!request.DumpToSingleSlice(&bytes).ok()) bytes = {};
  return new StreamReactor(worker, {bytes.begin(), bytes.end()}, std::move(subscribe));
}

}  // namespace vitals
