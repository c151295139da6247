#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <boost/asio/any_io_executor.hpp>

#include "sensors/sim/emulators/emulator.h"

namespace vitals::sim {

struct Console {
  using Log = std::function<void(const std::string&)>;
  using Factory =
      std::function<std::unique_ptr<Emulator>(const boost::asio::any_io_executor&, const Log&)>;

  std::string device_name;
  std::span<const FaultInfo> known_faults;
  std::vector<std::string> first_faults;

  // Runs an emulator and obeys typed commands, until SIGINT, SIGTERM, SIGHUP or "quit". The first
  // line printed is "NAME on PATH". Throws Error.
  void run(const Factory& make) const;
};

}  // namespace vitals::sim
