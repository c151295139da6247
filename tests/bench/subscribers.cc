#include "tests/bench/subscribers.h"

#include <deque>
#include <thread>

#include <absl/synchronization/mutex.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/support/async_stream.h>

namespace vitals::test {
namespace {

using Response = v1::StreamVitalsResponse;

struct Stream {
  Stream(const std::string& address, grpc::CompletionQueue& queue) {
    grpc::ChannelArguments arguments;
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
    channel = grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments);
    reader = grpc::internal::ClientAsyncReaderFactory<Response>::Create(
        channel.get(), &queue,
        {"/vitals.v1.VitalsService/StreamVitals", grpc::internal::RpcMethod::SERVER_STREAMING},
        &context, v1::StreamVitalsRequest(), /*start=*/true, this);
  }

  std::shared_ptr<grpc::Channel> channel;
  grpc::ClientContext context;
  grpc::ClientAsyncReader<Response>* reader = nullptr;  // it lives in the context's call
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
      read(stream.message);  // the first time, it is empty
      stream.reader->Read(&stream.message, tag);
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
