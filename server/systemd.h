#pragma once

#include <functional>
#include <string>

#include "server/core/worker.h"

// What a Type=notify unit expects to hear. Outside such a unit, none of it does anything.
namespace vitals::systemd {

// `status` is the line that `systemctl status` shows.
void notify_ready(const std::string& status);
void notify_reloading();
void notify_stopping();

// Feeds the unit's watchdog, but only while `is_working` says so within the time that it is given.
class Watchdog {
 public:
  explicit Watchdog(std::function<bool(Span patience)> is_working);

 private:
  Worker thread_{"watchdog"};
};

}  // namespace vitals::systemd
