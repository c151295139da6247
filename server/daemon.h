#pragma once

#include <optional>

#include "server/history/store.h"
#include "server/metrics/metrics_server.h"
#include "server/rpc/rpc_server.h"
#include "server/supervision/supervisor.h"

namespace vitals {

// Wires the parts to their threads. It runs from its construction until its destruction.
//
//   sensors (a pool) -> monitor (one thread) -> store (one thread)
//                          ^- gRPC, metrics  -> archive (one thread)
class Daemon {
 public:
  // Throws Error when a port or the state folder is taken.
  explicit Daemon(const Plan& plan);
  ~Daemon();

  const Address& grpc_address() const { return rpc_->address(); }
  const Address& metrics_address() const { return metrics_->address(); }

 private:
  Monitor::Links links();
  void serve(const Plan& plan);
  void stop();

  v1::Daemon identity_;
  Worker monitor_thread_{"monitor"};
  Worker store_thread_{"store"};
  Worker archive_thread_{"archive"};
  Store store_;
  Archive archive_;
  Monitor monitor_;
  Supervisor supervisor_;
  std::optional<RpcServer> rpc_;
  std::optional<MetricsServer> metrics_;
};

}  // namespace vitals
