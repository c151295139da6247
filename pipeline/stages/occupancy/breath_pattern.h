#pragma once

#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// How one person's breath changes the echo across the range bins. It depends on the place of every
// part of the body to a few millimetres, so nobody else has the same, even at the same distance.
class BreathPattern {
 public:
  // Mean powers of strides in the gate. They leave out the second way in which the body moves.
  struct Parts {
    double own = 0;
    double foreign = 0;
    double all = 0;
  };

  // `strides` has every bin, and `gate` is those of the chest.
  BreathPattern(const Eigen::MatrixXcd& strides, BinSpan gate);

  BinSpan gate() const { return gate_; }
  // The gate's columns of strides that have every bin.
  Eigen::MatrixXcd gated(const Eigen::MatrixXcd& strides) const {
    return strides.middleCols(gate_.first, gate_.count);
  }
  // Weights that sum the gate's bins into the breath.
  Eigen::VectorXcd weights() const { return axes_.col(0); }
  // Of something else in the gate that swayed out of time with the breath, or zero.
  double rival_power() const { return rival_power_; }
  // Where the breath is strongest.
  dsp::Index peak_bin() const;

  // Learns anew how the breath shows outside the gate, which changes when furniture is moved.
  void follow_echoes(const Eigen::MatrixXcd& strides);

  // Of strides in the gate.
  Parts split(const Eigen::MatrixXcd& strides) const;
  // Strides of every bin, without this person and without their echoes from the walls.
  Eigen::MatrixXcd without_own(const Eigen::MatrixXcd& strides) const;

 private:
  BinSpan gate_;
  double rival_power_ = 0;
  Eigen::MatrixXcd axes_;    // a column for each way in which the body moves, strongest first
  Eigen::MatrixXcd spread_;  // a row for each of them: what it does to every bin
};

}  // namespace vitals
