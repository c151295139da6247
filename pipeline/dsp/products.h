#pragma once

#include "pipeline/dsp/signal.h"

// Products of matrices that have many rows and few columns. Eigen first copies its operands into
// blocks, which for these shapes takes longer than the arithmetic, and it is built without AVX2.
namespace vitals::dsp {

using RealColumns = Eigen::Ref<const Eigen::MatrixXd>;
using ComplexColumns = Eigen::Ref<const Eigen::MatrixXcd>;

// The sum of the products of `size` pairs.
double dot(const double* a, const double* b, Index size);

// left.adjoint() * right. It takes half as long if they are the same columns.
Eigen::MatrixXd inner_products(const RealColumns& left, const RealColumns& right);
Eigen::MatrixXcd complex_inner_products(const ComplexColumns& left, const ComplexColumns& right);

// The mean squared magnitude of each column, or 0 if there are no rows.
Signal power_by_column(const ComplexColumns& columns);

// columns * weights
Eigen::MatrixXd weighted_sums(const RealColumns& columns, const RealColumns& weights);
Eigen::MatrixXcd complex_weighted_sums(const ComplexColumns& columns,
                                       const ComplexColumns& weights);

}  // namespace vitals::dsp
