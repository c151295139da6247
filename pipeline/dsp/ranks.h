#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// The value that would be at `rank` if `x` were sorted.
double nth_least(const Signal& x, Index rank);

// The mean of the `count` least values, which must be finite.
float mean_of_least(const Eigen::ArrayXf& x, Index count);

}  // namespace vitals::dsp
