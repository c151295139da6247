#pragma once

#include <map>

#include "clients/cpp/client.h"

namespace vitals::remote {

struct CommandWords {
  std::map<std::string, bool> takes_value{};  // by flag
  std::vector<std::string> arguments{};       // their names, such as "SENSOR"
};

// By command. The flags that all of them share are under the empty name.
using Vocabulary = std::map<std::string, CommandWords>;

// Prints the line that sets up completion or, when bash asks through COMP_LINE, the words that
// could come next: commands, flags, fields, stages, graphs, and the daemon's sensors, beds, stays,
// parameters and edges.
void completion(const Connection& connection, const Vocabulary& vocabulary);

}  // namespace vitals::remote
