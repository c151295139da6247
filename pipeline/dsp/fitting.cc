#include "pipeline/dsp/fitting.h"

#include <limits>

#include <Eigen/Cholesky>

#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"

namespace vitals::dsp {

Eigen::MatrixXd least_squares(const Eigen::MatrixXd& data, const Eigen::MatrixXd& basis) {
  Eigen::MatrixXd gram = inner_products(basis, basis);
  // A trace of ridge keeps dependent columns solvable, at a fraction of the cost of a pivoted QR.
  gram.diagonal().array() = gram.diagonal().array() * (1 + 1e-10) + 1e-100;
  return gram.llt().solve(inner_products(basis, data));
}

Eigen::MatrixXd residual(const Eigen::MatrixXd& data, const Eigen::MatrixXd& basis) {
  return data - weighted_sums(basis, least_squares(data, basis));
}

Signal detrend(const Signal& x) {
  const Signal ramp = Signal::LinSpaced(x.size(), -1, 1);
  const Signal centred = x - x.mean();
  return centred - ramp * ((centred * ramp).sum() / ramp.square().sum());
}

Eigen::MatrixXd harmonic_basis(const ComplexSignal& phasor, int harmonics) {
  Eigen::MatrixXd basis(phasor.size(), 2 * harmonics);
  ComplexSignal power = phasor;
  for (Index k = 0; k < harmonics; ++k, power *= phasor) {
    basis.col(2 * k) = power.real();
    basis.col(2 * k + 1) = power.imag();
  }
  return basis;
}

std::complex<double> circle_centre(const ComplexSignal& points) {
  const std::complex<double> mean = points.mean();
  const ComplexSignal centred = points - mean;
  const double spread = std::sqrt(centred.abs2().mean());
  if (spread == 0) return std::numeric_limits<double>::infinity();
  Eigen::MatrixXd terms(points.size(), 3);
  terms.col(0) = (centred.abs2() - spread * spread) / (2 * spread);
  terms.col(1) = centred.real();
  terms.col(2) = centred.imag();
  const Eigen::Vector3d least = principal_axes(terms).col(2);
  return mean - std::complex(least[1], least[2]) * (spread / least[0]);
}

}  // namespace vitals::dsp
