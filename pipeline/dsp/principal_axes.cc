#include "pipeline/dsp/principal_axes.h"

#include <Eigen/Eigenvalues>

namespace vitals::dsp {
namespace {

template <class Matrix>
Matrix strongest_first(const Matrix& data) {
  const Matrix power = data.adjoint() * data;
  return Eigen::SelfAdjointEigenSolver<Matrix>(power).eigenvectors().rowwise().reverse();
}

}  // namespace

Eigen::MatrixXd principal_axes(const Eigen::MatrixXd& data) { return strongest_first(data); }

Eigen::MatrixXcd principal_axes(const Eigen::MatrixXcd& data, Index count) {
  return strongest_first(data).leftCols(std::min(count, data.cols()));
}

}  // namespace vitals::dsp
