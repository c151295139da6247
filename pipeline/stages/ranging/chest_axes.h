#pragma once

#include "pipeline/stages/packets/chest_motion.h"

namespace vitals {

// The directions, among a chest's range bins, in which its echoes move most. They turn echoes, with
// a row for each instant, into the pose of a ChestMotion.
class ChestAxes {
 public:
  // Finds the axes of `echoes`, and fills the pose of `motion`. Without the patient's own
  // `weights`, whatever moves most is taken.
  ChestAxes(Eigen::MatrixXcd echoes, const Eigen::VectorXcd& weights, ChestMotion& motion);

  // The pose along the same axes, once `news` have come and as many old rows have gone.
  Eigen::MatrixXd slide(const Eigen::MatrixXd& pose, const Eigen::MatrixXcd& news);
  // The echo along the first axis, whose arc is the breath.
  dsp::ComplexSignal leading_echo(const Eigen::MatrixXd& pose) const;
  // Of the echo that does not change.
  double still_size() const { return means_.norm(); }

 private:
  Eigen::MatrixXd parts_along_axes(const Eigen::MatrixXcd& centred) const;

  Eigen::RowVectorXcd means_;
  Eigen::MatrixXcd axes_;
  Eigen::MatrixXd rotation_;  // from the real and imaginary parts along the axes to the pose
  Eigen::RowVectorXd drift_;  // of the pose's mean since `means_` were taken
};

}  // namespace vitals
