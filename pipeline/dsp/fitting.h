#pragma once

#include <complex>

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// For each column of `data`, the weights with which the columns of `basis` fit it best. They need
// not be independent.
Eigen::MatrixXd least_squares(const Eigen::MatrixXd& data, const Eigen::MatrixXd& basis);

// What is left of `data` after that fit.
Eigen::MatrixXd residual(const Eigen::MatrixXd& data, const Eigen::MatrixXd& basis);

// `x` without its least-squares line.
Signal detrend(const Signal& x);

// The cosine and the sine of each of the first `harmonics` multiples of the angle of `phasor`,
// which has unit length, in columns.
Eigen::MatrixXd harmonic_basis(const ComplexSignal& phasor, int harmonics);

// The centre of the circle through `points`, by Taubin's method, which stays unbiased on short
// arcs. It is not finite when the points lie on a line.
std::complex<double> circle_centre(const ComplexSignal& points);

}  // namespace vitals::dsp
