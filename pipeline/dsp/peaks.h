#pragma once

#include <vector>

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// The indices of the samples above `height` that are higher than the one before and no lower than
// the one after.
std::vector<Index> find_peaks(const Signal& x, double height);

// Where the parabola through a peak and its neighbours has its top.
double refine_peak(const Signal& x, Index peak);

// The fractional indices at which `x` crosses zero on its way from beyond -margin to beyond
// +margin, or back. Rising and falling crossings alternate.
std::vector<double> zero_crossings(const Signal& x, double margin);

// The tops and bottoms of `x`, in turn, each more than `least_swing` from the one before. The last
// is the farthest that `x` has yet gone.
std::vector<Index> turning_points(const Signal& x, double least_swing);

}  // namespace vitals::dsp
