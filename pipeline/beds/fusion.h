#pragma once

#include <optional>
#include <string>

#include "pipeline/beds/sensor_state.h"

// Makes one answer of several sensors' readings. Only sensors that are online have a say.
namespace vitals {

struct SourcedVital : Vital {
  std::string sensor_id{};  // empty when there is no value

  bool operator==(const SourcedVital&) const = default;
};

struct ApneaVote {
  std::optional<bool> apnea{};  // empty when no sensor can tell
  double pause_s = 0;
  std::string sensor_id{};

  bool operator==(const ApneaVote&) const = default;
};

// The most confident value, never an average; or else the most telling reason that there is none.
// A rhythm past the range outranks a value, unless a sensor that is better placed has one.
SourcedVital fuse(const SensorStates& sensors, const VitalDefinition& vital);
SourcedVital fuse_motion(const SensorStates& sensors);
// By any probe that can tell, or else by any other sensor.
std::optional<bool> fuse_irregular_pulse(const SensorStates& sensors);

// Among chest-motion sensors. Apnea stands unless more of them measure a breathing rate than see
// none, because a missed apnea is worse than a false one.
ApneaVote vote_on_apnea(const SensorStates& sensors);

// The most cautious of the sensors' phases.
BedPhase fuse_phase(const SensorStates& sensors);
// By the sensor that sees most, since they look at the same people.
int fuse_others_in_view(const SensorStates& sensors);

// How two of the sensors contradict each other. Empty if none do.
std::string find_disagreement(const SensorStates& sensors);

}  // namespace vitals
