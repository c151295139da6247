#pragma once

#include <vector>

#include "pipeline/dsp/signal.h"

namespace vitals {

// What sets a machine apart from a person.
struct MachineLimits {
  double slowest_hz = 0;
  double heartbeat_share = 0;  // of an echo's power; no heartbeat sways more of it
};

inline constexpr double fastest_breathing_hz = 1.55;

struct FoundMachine {
  Eigen::VectorXcd pattern;  // over the range bins, with unit length
  double hz = 0;
};

// Finds things that move too fast and too steadily to be a person, in a few seconds of echoes: a
// row for each instant.
std::vector<FoundMachine> find_machines(const Eigen::MatrixXcd& echoes, double rate_hz,
                                        const MachineLimits& limits);

}  // namespace vitals
