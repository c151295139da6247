#pragma once

#include <map>
#include <string>
#include <vector>

#include "pipeline/core/frame.h"
#include "pipeline/core/sensor_kind.h"

namespace vitals::table {

// What one kind of sensor wants from a table.
struct Signal {
  struct Channel {
    std::string name;
    std::vector<std::string> words;  // a column with one of these in its name holds the channel
  };

  SensorKind kind;
  std::vector<Channel> channels;
  std::string unit{};
  std::map<std::string, double> other_units{};  // that a header may name, and their size in `unit`
  std::vector<std::string_view> extras{};       // further channels, taken if a column has that name
};

// Of two with the same kind, the first is taken if the table has the columns for it.
inline const std::vector<Signal>& known_signals() {
  static const std::vector<Signal> signals{
      {.kind = SensorKind::chest,
       .channels = {{"displacement", {"displacement", "disp", "chest"}}},
       .unit = "mm",
       .other_units = {{"m", 1e3},
                       {"meters", 1e3},
                       {"metres", 1e3},
                       {"cm", 10},
                       {"centimeters", 10},
                       {"centimetres", 10},
                       {"um", 1e-3},
                       {"microns", 1e-3},
                       {"micrometers", 1e-3},
                       {"micrometres", 1e-3},
                       {"in", 25.4},
                       {"inches", 25.4}}},
      {.kind = SensorKind::ppg,
       .channels = {{"ppg", {"ppg", "pleth", "bvp", "ir", "infrared"}}},
       .extras = {spo2_channel, probe_off_channel}},
      {.kind = SensorKind::doppler,
       .channels = {{"i", {"i", "re", "real", "inphase"}},
                    {"q", {"q", "im", "imag", "quadrature"}}}},
      {.kind = SensorKind::doppler, .channels = {{"baseband", {"baseband", "doppler"}}}},
      {.kind = SensorKind::camera,
       .channels = {{"r", {"r", "red"}}, {"g", {"g", "green"}}, {"b", {"b", "blue"}}},
       .extras = {face_channel}},
  };
  return signals;
}

}  // namespace vitals::table
