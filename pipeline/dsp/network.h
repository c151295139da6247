#pragma once

#include <array>
#include <span>
#include <vector>

#include "pipeline/dsp/signal.h"

// Runs the small neural networks that tests/training makes.
namespace vitals::dsp {

// A row for each place at which a network is applied.
using Rows = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// A weighted sum of some inputs, and a bias, for each output.
struct Layer {
  Index inputs = 0;
  Index outputs = 0;              // a multiple of 8
  std::span<const float> values;  // the biases, then the weights of each input

  // Gives `count` rows. The inputs of each are the rows that lie these `shifts` after it, side by
  // side. Throws Error unless those are all there, and are as many numbers as the layer takes.
  Rows across(const Rows& rows, std::span<const Index> shifts, Index count) const;
  // The inputs of each row are its own.
  Rows operator()(const Rows& rows) const {
    return across(rows, std::array{Index{0}}, rows.rows());
  }
};

inline Rows rectified(Rows rows) {
  rows = rows.cwiseMax(0.0F);
  return rows;
}

using Network = std::vector<Layer>;

// `numbers` holds, for each layer, its count of inputs and of outputs and then its values. They are
// not copied.
Network network_of(std::span<const float> numbers);

inline double logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

// For a network whose layers follow one another, and whose first output is the log-odds of a yes.
double chance_by(const Network& network, std::span<const float> inputs);

}  // namespace vitals::dsp
