#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// The unit directions in which the rows of `data` have the most power, strongest first, in
// columns. The mean is not removed.
Eigen::MatrixXd principal_axes(const Eigen::MatrixXd& data);

// The same for complex rows: the first `count` directions, or all if there are fewer.
Eigen::MatrixXcd principal_axes(const Eigen::MatrixXcd& data, Index count);

}  // namespace vitals::dsp
