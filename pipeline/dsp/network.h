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

  // What becomes of the sums: they are stored, stored with 0 for any that is negative, or added to
  // what is there.
  enum class Finish { plain, rectified, added };
  static constexpr std::array<Index, 1> unshifted{0};

  // Fills `out`. The inputs of each of its rows are the rows that lie these `shifts` after it, side
  // by side. Throws Error unless those are all there, and are as many numbers as the layer takes.
  void apply(const Eigen::Ref<const Rows>& rows, std::span<const Index> shifts, Rows& out,
             Finish finish) const;
  // The same into `count` new rows.
  Rows across(const Rows& rows, std::span<const Index> shifts, Index count,
              Finish finish = Finish::plain) const;
  // The inputs of each row are its own.
  Rows operator()(const Rows& rows) const { return across(rows, unshifted, rows.rows()); }
  Rows rectified(const Rows& rows) const {
    return across(rows, unshifted, rows.rows(), Finish::rectified);
  }
};

using Network = std::vector<Layer>;

// `numbers` holds, for each layer, its count of inputs and of outputs and then its values. They are
// not copied.
Network network_of(std::span<const float> numbers);

inline double logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

// For a network whose layers follow one another, and whose first output is the log-odds of a yes.
double chance_by(const Network& network, std::span<const float> inputs);

}  // namespace vitals::dsp
