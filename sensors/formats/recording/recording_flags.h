#pragma once

#include <string>

#include <CLI/App.hpp>

#include "sensors/formats/recording/recording.h"

namespace vitals {

// The flags of the programs that read radar recordings. `options` must outlive `command`.
inline void add_radar_file_flags(CLI::App& command, RecordingOptions& options) {
  command.add_option("--rate", options.rate_hz, "Frames or rows a second")->type_name("HZ");
  command
      .add_option_function<std::string>(
          "--layout",
          [&options](const std::string& name) {
            options.layout = name == "iq" ? x4::Layout::iq : x4::Layout::rf;
          },
          "What a radar frame holds")
      ->transform(CLI::IsMember({"iq", "rf"}, CLI::ignore_case));
  command.add_option("--range-start", options.range_start_m, "Distance of the first bin")
      ->type_name("M");
  command.add_option("--carrier", options.carrier_hz, "Carrier frequency, such as 7.29e9")
      ->type_name("HZ");
}

}  // namespace vitals
