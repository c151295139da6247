#include "sensors/sim/program/console.h"

#include <csignal>
#include <iostream>
#include <sstream>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <fmt/format.h>

#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/table/cells.h"
#include "sensors/sim/program/commands.h"
#include "sensors/sim/program/line_input.h"

namespace vitals::sim {
namespace {

void say(const std::string& text) { std::cout << text << '\n' << std::flush; }

Fault parse_fault(const std::string& name, std::span<const FaultInfo> known) {
  const auto found = std::ranges::find(known, name, &FaultInfo::name);
  if (found != known.end()) return found->fault;
  throw invalid_argument(unknown_name("fault", printable(name), names_of(known, &FaultInfo::name)));
}

void run_command(const std::string& command, const std::string& argument, const Console& console,
                 Emulator& emulator) {
  const auto port = emulator.path();
  if (command == "plug") {
    emulator.clear(Fault::unplug);
  } else if (command != "clear") {
    emulator.inject(parse_fault(command, console.known_faults));
  } else if (!argument.empty()) {
    emulator.clear(parse_fault(argument, console.known_faults));
  } else {
    for (const FaultInfo& info : console.known_faults) emulator.clear(info.fault);
  }
  if (port.empty() && !emulator.path().empty()) {
    say(console.device_name + " on " + emulator.path().string());
  }
  say("ok " + command);
}

}  // namespace

void Console::run(const Factory& make) const {
  boost::asio::io_context io(1);
  boost::asio::signal_set signals(io, SIGINT, SIGTERM, SIGHUP);
  signals.async_wait([&](const boost::system::error_code&, int) { io.stop(); });
  std::signal(SIGPIPE, SIG_IGN);  // whoever read the port's name may have gone

  bool is_announced = false;
  const auto emulator = make(io.get_executor(), [&](const std::string& text) {
    if (is_announced) say(text);
  });
  const std::string port = emulator->path();
  for (const std::string& name : first_faults) emulator->inject(parse_fault(name, known_faults));
  say(device_name + " on " + port);
  is_announced = true;

  LineInput input(io.get_executor(), [&](const std::string& line) {
    std::string command;
    std::string argument;
    std::istringstream(table::lower_case(line)) >> command >> argument;
    if (command.empty()) return;
    if (command == "quit") return io.stop();
    if (command == "help") return say(fault_help(known_faults));
    try {
      run_command(command, argument, *this, *emulator);
    } catch (const Error& error) {
      say(fmt::format("error: {}", error.what()));
    }
  });
  io.run();
}

std::string fault_help(std::span<const FaultInfo> faults) {
  std::string text = "Faults, for --fault or typed while it runs (* lasts until cleared):\n";
  for (const FaultInfo& info : faults) {
    text += fmt::format("  {:<12}{} {}\n", info.name, info.lasts ? '*' : ' ', info.summary);
  }
  return text + "Other commands: clear [FAULT], plug, help, quit";
}

}  // namespace vitals::sim
