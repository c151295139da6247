#pragma once

#include <vector>

#include "pipeline/dsp/signal.h"

namespace vitals {

// Finds things that move too fast and too steadily to be a person, in a few seconds of echoes: a
// row for each instant. Returns each one's pattern over the range bins, with unit length.
std::vector<Eigen::VectorXcd> find_machines(const Eigen::MatrixXcd& echoes, double rate_hz,
                                            double slowest_hz);

}  // namespace vitals
