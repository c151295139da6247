#include "pipeline/dsp/principal_axes.h"

#include <Eigen/Eigenvalues>

#include "pipeline/dsp/products.h"

namespace vitals::dsp {
namespace {

template <class Matrix>
Matrix strongest_first(const Matrix& power) {
  return Eigen::SelfAdjointEigenSolver<Matrix>(power).eigenvectors().rowwise().reverse();
}

}  // namespace

Eigen::MatrixXd principal_axes(const Eigen::MatrixXd& data) {
  return strongest_first(inner_products(data, data));
}

Eigen::MatrixXcd principal_axes(const Eigen::MatrixXcd& data, Index count) {
  return strongest_first(complex_inner_products(data, data)).leftCols(std::min(count, data.cols()));
}

}  // namespace vitals::dsp
