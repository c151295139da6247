#pragma once

#include <map>
#include <string>
#include <vector>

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
};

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
  };
  return signals;
}

}  // namespace vitals::table
