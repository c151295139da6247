#pragma once

#include <string>
#include <vector>

#include "sensors/files/recording.h"
#include "sensors/sim/scene/named_scenes.h"

namespace vitals::sim {

struct X4m03Request {
  SceneRequest scene{};
  std::vector<std::string> events{};  // "TYPE:START[:DURATION]"
  std::string recording{};            // played instead of the scene, unless empty
  RecordingOptions recording_options{};
  bool loops = false;
  std::string link{};
  double speed = 1;
  bool is_uart = false;
  std::vector<std::string> faults{};
};

// Emulates the module until SIGINT, SIGTERM, SIGHUP or the command "quit". Throws Error.
void run_x4m03(const X4m03Request& request);

// The commands that standard input takes.
std::string fault_help();

}  // namespace vitals::sim
