#pragma once

#include <span>
#include <string>
#include <vector>

#include "sensors/formats/recording/recording.h"
#include "sensors/sim/emulators/faults.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/named_scenes.h"

namespace vitals::sim {

// The flags of all the commands.
struct Request {
  SceneRequest scene{};
  std::vector<std::string> events{};  // "TYPE:START[:DURATION]"
  std::string link{};                 // or the root of a stand-in tree
  std::vector<std::string> faults{};

  std::string recording{};  // played instead of the scene, unless empty
  RecordingOptions recording_options{};
  bool loops = false;
  double speed = 1;
  bool is_uart = false;

  double rate_hz = 100;
  uint32_t baud = 115'200;
  std::string shape = "plain";
  std::string oximeter{};
  DopplerSettings doppler{};
};

// Each emulates its device until it is told to stop. They throw Error.
void run_x4m03(const Request& request);
void run_ppg_board(const Request& request);
void run_oximeter(const Request& request);
void run_max30102(const Request& request);
void run_doppler_board(const Request& request);

// The commands that standard input takes.
std::string fault_help(std::span<const FaultInfo> faults);

}  // namespace vitals::sim
