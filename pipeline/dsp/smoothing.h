#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// A near-Gaussian blur with no delay, mirrored at the ends. `sigma` is in samples, and the cost
// does not depend on it.
Signal smooth(Signal x, double sigma);

// What is left when everything slower than `sigma` is taken away.
inline Signal sharpen(const Signal& x, double sigma) { return x - smooth(x, sigma); }

// Every `step`th sample up to the last, once what would fold over among them is blurred away.
Signal decimate(const Signal& x, Index step);

// The median of each sample and `radius` neighbours on either side, mirrored at the ends.
Signal median_filter(const Signal& x, Index radius);

// The element that has this share of the others below it. `x` must not be empty.
double quantile(Signal x, double share);
inline double median(const Signal& x) { return quantile(x, 0.5); }

// The standard deviation.
inline double deviation(const Signal& x) { return std::sqrt((x - x.mean()).square().mean()); }

// Brings loud stretches down to the level of the usual ones, and clips what still stands out.
Signal level_out(const Signal& x, double sigma, double clip);

}  // namespace vitals::dsp
