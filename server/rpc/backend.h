#pragma once

#include "server/core/worker.h"
#include "server/history/archive.h"
#include "server/monitor/monitor.h"
#include "vitals/v1/daemon_service.pb.h"

namespace vitals {

// What the API and the metrics are served from.
struct Backend {
  const v1::Daemon& daemon;
  Monitor& monitor;
  Worker& monitor_thread;  // the only one that may touch the monitor
  const Archive& archive;
  Worker& archive_thread;  // may wait for the disk, and for the monitor's thread
};

}  // namespace vitals
