#pragma once

#include <string>
#include <vector>

#include "tests/bench/ward/trial.h"

namespace vitals {

// A room of a few minutes is named by its events, joined by "+".
struct ShortRoom {
  std::string id;  // with its mount
  Trial trial;
};

// Each event alone, and each lasting condition with an apnea and with an exit.
std::vector<std::string> usual_room_names(SensorKind kind);

// Each name from `mounts` of the sensor's mounts, which are taken in turn. Throws Error.
std::vector<ShortRoom> short_rooms(const std::vector<std::string>& names, SensorKind kind,
                                   uint64_t seed, size_t mounts);

}  // namespace vitals
