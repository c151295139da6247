#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// A near-Gaussian blur with no delay, mirrored at the ends. `sigma` is in samples, and the cost
// does not depend on it.
Signal smooth(Signal x, double sigma);

// What is left when everything slower than `sigma` is taken away.
Signal sharpen(Signal x, double sigma);

// Every `step`th sample up to the last, once what would fold over among them is blurred away.
Signal decimate(const Signal& x, Index step);

// The median of each sample and `radius` neighbours on either side, mirrored at the ends.
Signal median_filter(const Signal& x, Index radius);

// The element that has this share of the others below it. `x` must not be empty.
double quantile(const Signal& x, double share);
inline double median(const Signal& x) { return quantile(x, 0.5); }

// The standard deviation.
inline double deviation(const Signal& x) { return std::sqrt((x - x.mean()).square().mean()); }

// Brings loud stretches down to the level of the usual ones, and clips what still stands out.
Signal level_out(const Signal& x, double sigma, double clip);

// Four signals of one length, side by side. Filtering them together takes about as long as
// filtering one and a half.
using Quartet = Eigen::Array<double, Eigen::Dynamic, 4, Eigen::RowMajor>;

Quartet smooth_each(const Quartet& x, double sigma);
Quartet sharpen_each(const Quartet& x, double sigma);
Quartet level_out_each(const Quartet& x, double sigma, double clip);

}  // namespace vitals::dsp
