#include "sensors/sim/program/x4m03_command.h"

#include <csignal>
#include <iostream>
#include <sstream>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <fmt/format.h>

#include "pipeline/core/near_miss.h"
#include "sensors/files/table/cells.h"
#include "sensors/looped_reader.h"
#include "sensors/printable.h"
#include "sensors/setting.h"
#include "sensors/sim/program/line_input.h"
#include "sensors/sim/x4m03/emulator.h"

namespace vitals::sim {
namespace {

void say(const std::string& text) { std::cout << text << '\n' << std::flush; }

SceneRequest::Event parse_event(const std::string& text) {
  table::Cells parts;
  table::split(text, ':', parts);
  const auto seconds = [&](size_t index) {
    const auto number = index < parts.size() && parts.size() <= 3
                            ? table::parse_number(parts[index], DecimalMark::point)
                            : std::nullopt;
    if (number) return *number;
    throw invalid_argument(fmt::format(
        "--event is '{}', but must be TYPE:START[:DURATION] in seconds, such as apnea:40:30",
        printable(text)));
  };
  return {std::string(parts[0]), seconds(1),
          parts.size() > 2 ? std::optional(seconds(2)) : std::nullopt};
}

std::unique_ptr<Feed> feed_of(const X4m03Request& request) {
  if (request.recording.empty()) {
    SceneRequest scene = request.scene;
    for (const std::string& text : request.events) scene.events.push_back(parse_event(text));
    return scene_feed(make_script(scene));
  }
  const auto open = [request](WarningHandler warn) {
    return open_recording(request.recording, request.recording_options, std::move(warn));
  };
  auto frames = open([](const std::string& text) { std::cerr << "warning: " << text << '\n'; });
  if (!request.loops) return recording_feed(std::move(frames));
  return recording_feed(std::make_unique<LoopedReader>(
      std::move(frames), [open] { return open([](const std::string&) {}); }));
}

Fault parse_fault(const std::string& name) {
  const auto* found = std::ranges::find(all_faults, name, &FaultInfo::name);
  if (found != all_faults.end()) return found->fault;
  throw invalid_argument(
      unknown_name("fault", printable(name), names_of(all_faults, &FaultInfo::name)));
}

void obey(const std::string& command, const std::string& argument, X4m03Emulator& emulator) {
  const auto port = emulator.path();
  if (command == "plug") {
    emulator.clear(Fault::unplug);
  } else if (command != "clear") {
    emulator.inject(parse_fault(command));
  } else if (!argument.empty()) {
    emulator.clear(parse_fault(argument));
  } else {
    for (const FaultInfo& info : all_faults) emulator.clear(info.fault);
  }
  if (port.empty() && !emulator.path().empty()) say("X4M03 on " + emulator.path().string());
  say("ok " + command);
}

}  // namespace

void run_x4m03(const X4m03Request& request) {
  boost::asio::io_context io(1);
  boost::asio::signal_set signals(io, SIGINT, SIGTERM, SIGHUP);
  signals.async_wait([&](const boost::system::error_code&, int) { io.stop(); });
  std::signal(SIGPIPE, SIG_IGN);  // whoever read the port's name may have gone

  bool is_announced = false;  // the first line is always the port's name
  X4m03Emulator emulator(io.get_executor(), feed_of(request),
                         {.link = request.link,
                          .speed = checked_speed(request.speed),
                          .is_uart = request.is_uart,
                          .log = [&](const std::string& text) {
                            if (is_announced) say(text);
                          }});
  const std::string port = emulator.path();
  for (const std::string& name : request.faults) emulator.inject(parse_fault(name));
  say("X4M03 on " + port);
  is_announced = true;

  LineInput input(io.get_executor(), [&](const std::string& line) {
    std::string command;
    std::string argument;
    std::istringstream(table::lower_case(line)) >> command >> argument;
    if (command.empty()) return;
    if (command == "quit") return io.stop();
    if (command == "help") return say(fault_help());
    try {
      obey(command, argument, emulator);
    } catch (const Error& error) {
      say(fmt::format("error: {}", error.what()));
    }
  });
  io.run();
}

std::string fault_help() {
  std::string text = "Faults, for --fault or typed while it runs (* lasts until cleared):\n";
  for (const FaultInfo& info : all_faults) {
    text += fmt::format("  {:<12}{} {}\n", info.name, info.lasts ? '*' : ' ', info.summary);
  }
  return text + "Other commands: clear [FAULT], plug, help, quit";
}

}  // namespace vitals::sim
