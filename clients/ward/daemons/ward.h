#pragma once

#include <list>
#include <string>

#include "clients/ward/daemons/daemon_link.h"

namespace vitals::ward {

// Every daemon's beds and alerts, as one board.
class Ward {
 public:
  explicit Ward(const Settings& settings);
  ~Ward();

  // Throws Error if there is none.
  DaemonLink& daemon(const std::string& name);

  api::Board snapshot(Time now);
  // What has changed since the last time. It is a snapshot if that is more than beds' values.
  api::Board take_changes(Time now);

 private:
  api::Board blank_board(bool is_snapshot, Time now) const;

  std::string title_;
  Time started_ = Clock::now();
  std::list<DaemonLink> daemons_;
};

}  // namespace vitals::ward
