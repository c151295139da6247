#pragma once

#include <functional>
#include <memory>

#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include "server/core/outlet.h"
#include "server/core/worker.h"

// Calls are handed from gRPC's threads to a worker, so none of them needs a thread or a lock.
namespace vitals {

// With the canonical code, and an ErrorInfo among its details.
grpc::Status to_status(const std::exception& failure);

// Runs `task` on the worker. It must throw, or see to it that its argument is called once.
grpc::ServerUnaryReactor* answer_later(grpc::CallbackServerContext* context, Worker& worker,
                                       std::function<void(std::function<void()> finish)> task);

// Answers with what `make` returns on the worker.
template <class Response, class Make>
grpc::ServerUnaryReactor* answer(grpc::CallbackServerContext* context, Worker& worker,
                                 Response* response, Make make) {
  return answer_later(context, worker, [response, make](const std::function<void()>& finish) {
    *response = make();
    finish();
  });
}

using Subscribe = std::function<std::shared_ptr<Subscription>(const std::string& request, Outlet&)>;

// Streams what the subscription sends until the client leaves. Messages travel as bytes, so that a
// feed can serialise once for all its subscribers.
grpc::ServerWriteReactor<grpc::ByteBuffer>* stream(Worker& worker, const grpc::ByteBuffer& request,
                                                   Subscribe subscribe);

}  // namespace vitals
