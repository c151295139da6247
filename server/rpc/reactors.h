#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/byte_buffer.h>
#include <grpcpp/support/server_callback.h>

#include "server/rpc/routes.h"
#include "server/rpc/stream_quota.h"

// Calls are checked at the gate and then handed from gRPC's threads to a worker, so none of them
// needs a thread or a lock. Messages travel as bytes: nothing is parsed for a caller who is turned
// away, and a feed can serialise once for all its subscribers.
namespace vitals {

struct GuardedRoute {
  const Route& route;
  const Gate& gate;
  v1::Role least_role;
};

Credentials credentials_from(std::optional<grpc::string_ref> authorization,
                             const grpc::AuthContext* connection);

grpc::ServerUnaryReactor* answer(const GuardedRoute& method, grpc::CallbackServerContext& context,
                                 const grpc::ByteBuffer& request, grpc::ByteBuffer& response);

// Streams what the subscription sends, until the client leaves or loses its role.
grpc::ServerWriteReactor<grpc::ByteBuffer>* stream(const GuardedRoute& method, StreamQuota& quota,
                                                   const grpc::CallbackServerContext& context,
                                                   const grpc::ByteBuffer& request);

}  // namespace vitals
