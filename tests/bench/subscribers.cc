#include "tests/bench/subscribers.h"

#include <deque>
#include <thread>
#include <utility>

#include <absl/synchronization/mutex.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

namespace vitals::test {
namespace {

using Request = v1::StreamVitalsRequest;
using Response = v1::StreamVitalsResponse;

struct Stream {
  Stream(const std::string& address, grpc::CompletionQueue& queue) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    grpc::TemplatedGenericStub<Request, Response> stub(
        grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments));
    call = stub.PrepareCall(&context, "/vitals.v1.VitalsService/StreamVitals", &queue);
    call->StartCall(this);
  }

  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Request, Response>> call;
  bool has_asked = false;
  Response message;
};

}  // namespace

struct Subscribers::Streams {
  void run(const Reader& read) {
    void* tag = nullptr;
    bool ok = false;
    for (size_t open = all.size(); open > 0 && queue.Next(&tag, &ok);) {
      if (!ok) {
        --open;
        continue;
      }
      Stream& stream = *static_cast<Stream*>(tag);
      if (!std::exchange(stream.has_asked, true)) {
        stream.call->WriteLast(Request(), {}, tag);
        continue;
      }
      read(stream.message);  // the first time, it is empty
      stream.call->Read(&stream.message, tag);
    }
  }

  grpc::CompletionQueue queue;
  std::deque<Stream> all;
  std::jthread thread;
};

Subscribers::Subscribers(const std::string& address, size_t count, Reader read)
    : streams_(std::make_unique<Streams>()) {
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  while (streams_->all.size() < count) streams_->all.emplace_back(address, streams_->queue);
  streams_->thread = std::jthread([this, read = std::move(read)] { streams_->run(read); });
}

Subscribers::~Subscribers() {
  for (Stream& stream : streams_->all) stream.context.TryCancel();
}

}  // namespace vitals::test
