#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "pipeline/core/reading.h"

namespace vitals {

// One sensor's current reading. A sensor that is late or offline is no witness.
struct Witness {
  std::string sensor_id;
  bool sees_chest = true;
  const Reading* reading = nullptr;
};

struct SourcedVital : Vital {
  std::string sensor_id{};  // empty when there is no value
};

using VitalOf = std::function<const Vital&(const Reading&)>;

struct ApneaVote {
  std::optional<bool> apnea{};  // empty when no witness can tell
  double pause_s = 0;
  std::string sensor_id{};
};

// The most confident value, never an average; or else the most telling reason that there is none.
SourcedVital fuse(std::span<const Witness> witnesses, const VitalOf& which);

// Among chest-motion sensors. Apnea stands unless more of them measure a breathing rate than see
// none, because a missed apnea is worse than a false one.
ApneaVote vote_on_apnea(std::span<const Witness> witnesses);

// How two of the witnesses contradict each other. Empty if none do.
std::string find_disagreement(std::span<const Witness> witnesses);

}  // namespace vitals
