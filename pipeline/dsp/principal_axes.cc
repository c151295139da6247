#include "pipeline/dsp/principal_axes.h"

#include <Eigen/Eigenvalues>

#include "pipeline/dsp/products.h"

namespace vitals::dsp {

Eigen::MatrixXd principal_axes(const Eigen::MatrixXd& data) {
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(inner_products(data, data))
      .eigenvectors()
      .rowwise()
      .reverse();
}

// Reflections make the problem a real one, and only the axes that are wanted are reflected back.
Eigen::MatrixXcd principal_axes(const Eigen::MatrixXcd& data, Index count) {
  const Eigen::MatrixXcd power = complex_inner_products(data, data);
  const double largest = power.diagonal().real().maxCoeff();
  const Eigen::Tridiagonalization<Eigen::MatrixXcd> reflected(power *
                                                              (largest > 0 ? 1 / largest : 1));
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  solver.computeFromTridiagonal(reflected.diagonal(), reflected.subDiagonal());
  Eigen::MatrixXcd axes = solver.eigenvectors()
                              .rightCols(std::min(count, data.cols()))
                              .rowwise()
                              .reverse()
                              .cast<std::complex<double>>();
  axes.applyOnTheLeft(reflected.matrixQ());
  return axes;
}

}  // namespace vitals::dsp
