#pragma once

#include "clients/ctl/remote/actions.h"

// The commands that fetch frames. Each throws Error.
namespace vitals::remote {

struct FrameOptions {
  std::string sensor{};
  std::string edge{};
  unsigned decimation = 1;
  std::optional<unsigned> count{};
  std::string span{};
};

// These two end at Ctrl-C, unless the options end them sooner.
void frames(const Session& session, const FrameOptions& options);
void record(const Session& session, const FrameOptions& options, const std::string& path);

// An `alert_id` of 0 means all. With no folder it only lists.
void evidence(const Session& session, uint64_t alert_id, const std::string& folder);

}  // namespace vitals::remote
