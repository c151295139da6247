#include "server/systemd.h"

#include <spdlog/spdlog.h>
#include <systemd/sd-daemon.h>

#include "pipeline/core/printable.h"

namespace vitals::systemd {
namespace {

constexpr size_t longest_status = 400;
constexpr int checks_per_timeout = 4;

void notify(const std::string& state) { sd_notify(/*unset_environment=*/0, state.c_str()); }

}  // namespace

void notify_ready(const std::string& status) {
  notify("READY=1\nSTATUS=" + printable(status, longest_status));
}

void notify_reloading() { notify("RELOADING=1"); }

void notify_stopping() { notify("STOPPING=1"); }

Watchdog::Watchdog(std::function<bool(Span)> is_working) {
  uint64_t timeout_us = 0;
  if (sd_watchdog_enabled(/*unset_environment=*/0, &timeout_us) <= 0) return;
  const Span period = std::chrono::microseconds(timeout_us / checks_per_timeout);
  thread_.repeat(period, [period, is_working = std::move(is_working)] {
    if (is_working(period)) return notify("WATCHDOG=1");
    spdlog::error("the sensors or the monitor are stuck, so the watchdog is not fed");
  });
}

}  // namespace vitals::systemd
