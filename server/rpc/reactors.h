#pragma once

#include <grpcpp/generic/async_generic_service.h>

#include "server/rpc/call_queue.h"
#include "server/rpc/routes.h"
#include "server/rpc/stream_quota.h"

// Calls are checked at the authorizer and then handed from gRPC's threads to a worker, so none of
// them needs a thread or a lock. Messages travel as bytes: nothing is parsed for a caller who is
// turned away, and a feed can serialise once for all its subscribers.
namespace vitals {

struct GuardedRoute {
  const Route& route;
  const Authorizer& authorizer;
  v1::Role least_role;
  CallQueue& queue;
};

Credentials credentials_from(std::optional<grpc::string_ref> authorization,
                             const grpc::AuthContext* connection);

// Each of these serves one call, and deletes itself when that is over.
using Reactor = grpc::ServerGenericBidiReactor;

Reactor* unary_reactor(const GuardedRoute& method, const grpc::CallbackServerContext& context);
// Streams what the subscription sends, until the client leaves or loses its role.
Reactor* stream_reactor(const GuardedRoute& method, StreamQuota& quota,
                        const grpc::CallbackServerContext& context);
// `services` must outlive it.
Reactor* reflection_reactor(const std::vector<std::string>& services);

}  // namespace vitals
