#include "pipeline/dsp/products.h"

#include <array>

#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

using Complex = std::complex<double>;

constexpr Index sums_at_once = 4;  // so that no addition waits for the one before
constexpr Index stride_in_doubles = sums_at_once * lane_count;

// The parts of a complex number lie side by side.
const double* parts_of(const Complex* numbers) { return reinterpret_cast<const double*>(numbers); }

VITALS_VECTORISED double real_dot(const double* a, const double* b, Index size) {
  std::array<HeldLanes, sums_at_once> sums{};
  Index i = 0;
  for (; i + stride_in_doubles <= size; i += stride_in_doubles) {
#pragma GCC unroll 4
    for (Index k = 0; k < sums_at_once; ++k)
      sums[k] += lanes_at(a + i + k * lane_count) * lanes_at(b + i + k * lane_count);
  }
  for (; i + lane_count <= size; i += lane_count) sums[0] += lanes_at(a + i) * lanes_at(b + i);
  double sum = sum_of((sums[0] + sums[1]) + (sums[2] + sums[3]));
  for (; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

// Clang leaves out the constructor of Complex if only a cloned function calls it.
struct ComplexParts {
  double real;
  double imaginary;
};

// `size` counts parts.
VITALS_VECTORISED ComplexParts complex_dot(const double* a, const double* b, Index size) {
  std::array<HeldLanes, 2> straight{};
  std::array<HeldLanes, 2> crossed{};
  Index i = 0;
  for (; i + Index{2} * lane_count <= size; i += Index{2} * lane_count) {
#pragma GCC unroll 2
    for (Index k = 0; k < 2; ++k) {
      const Lanes x = lanes_at(a + i + k * lane_count);
      Lanes y = lanes_at(b + i + k * lane_count);
      straight[k] += x * y;
      swap_parts(y);
      crossed[k] += x * y;
    }
  }
  ComplexParts sum{sum_of(straight[0] + straight[1]),
                   sum_of((crossed[0] + crossed[1]) * conjugating)};
  for (; i < size; i += 2) {
    sum.real += a[i] * b[i] + a[i + 1] * b[i + 1];
    sum.imaginary += a[i] * b[i + 1] - a[i + 1] * b[i];
  }
  return sum;
}

// In doubles.
struct Columns {
  const double* first;
  Index height;
  Index spacing;
  Index count;
};

VITALS_VECTORISED void sum_real(const Columns in, const double* weights, double* out) {
  Index i = 0;
  for (; i + stride_in_doubles <= in.height; i += stride_in_doubles) {
    std::array<HeldLanes, sums_at_once> sums{};
    for (Index column = 0; column < in.count; ++column) {
      const double* part = in.first + column * in.spacing + i;
#pragma GCC unroll 4
      for (Index k = 0; k < sums_at_once; ++k)
        sums[k] += weights[column] * lanes_at(part + k * lane_count);
    }
#pragma GCC unroll 4
    for (Index k = 0; k < sums_at_once; ++k) lanes_at(out + i + k * lane_count) = sums[k];
  }
  for (; i + lane_count <= in.height; i += lane_count) {
    Lanes sum{};
    for (Index column = 0; column < in.count; ++column)
      sum += weights[column] * lanes_at(in.first + column * in.spacing + i);
    lanes_at(out + i) = sum;
  }
  for (; i < in.height; ++i) {
    double sum = 0;
    for (Index column = 0; column < in.count; ++column)
      sum += weights[column] * in.first[column * in.spacing + i];
    out[i] = sum;
  }
}

VITALS_VECTORISED void sum_complex(const Columns in, const Complex* weights, double* out) {
  Index i = 0;
  for (; i + stride_in_doubles <= in.height; i += stride_in_doubles) {
    std::array<HeldLanes, sums_at_once> by_real{};
    std::array<HeldLanes, sums_at_once> by_imaginary{};
    for (Index column = 0; column < in.count; ++column) {
#pragma GCC unroll 4
      for (Index k = 0; k < sums_at_once; ++k) {
        const Lanes x = lanes_at(in.first + column * in.spacing + i + k * lane_count);
        by_real[k] += weights[column].real() * x;
        by_imaginary[k] += weights[column].imag() * x;
      }
    }
#pragma GCC unroll 4
    for (Index k = 0; k < sums_at_once; ++k) {
      Lanes turned = by_imaginary[k];
      swap_parts(turned);
      lanes_at(out + i + k * lane_count) = by_real[k] - turned * conjugating;
    }
  }
  for (; i < in.height; i += 2) {
    out[i] = out[i + 1] = 0;
    for (Index column = 0; column < in.count; ++column) {
      const double* x = in.first + column * in.spacing + i;
      out[i] += weights[column].real() * x[0] - weights[column].imag() * x[1];
      out[i + 1] += weights[column].real() * x[1] + weights[column].imag() * x[0];
    }
  }
}

template <class Matrix, class Dot>
Matrix all_dots(const Eigen::Ref<const Matrix>& left, const Eigen::Ref<const Matrix>& right,
                Dot dot_of) {
  const bool are_same = left.data() == right.data() && left.cols() == right.cols() &&
                        left.outerStride() == right.outerStride();
  Matrix products(left.cols(), right.cols());
  for (Index j = 0; j < right.cols(); ++j) {
    for (Index i = 0; i < left.cols(); ++i) {
      products(i, j) = are_same && i < j ? Eigen::numext::conj(products(j, i))
                                         : dot_of(left.col(i).data(), right.col(j).data());
    }
  }
  return products;
}

}  // namespace

double dot(const double* a, const double* b, Index size) { return real_dot(a, b, size); }

Eigen::MatrixXd inner_products(const RealColumns& left, const RealColumns& right) {
  return all_dots<Eigen::MatrixXd>(
      left, right, [&](const double* a, const double* b) { return real_dot(a, b, left.rows()); });
}

Eigen::MatrixXcd complex_inner_products(const ComplexColumns& left, const ComplexColumns& right) {
  return all_dots<Eigen::MatrixXcd>(left, right, [&](const Complex* a, const Complex* b) {
    const auto [real, imaginary] = complex_dot(parts_of(a), parts_of(b), 2 * left.rows());
    return Complex(real, imaginary);
  });
}

Signal power_by_column(const ComplexColumns& columns) {
  const auto rows = static_cast<double>(std::max<Index>(columns.rows(), 1));
  return Signal::NullaryExpr(columns.cols(), [&](Index k) {
    const double* const parts = parts_of(columns.col(k).data());
    return real_dot(parts, parts, 2 * columns.rows()) / rows;
  });
}

Eigen::MatrixXd weighted_sums(const RealColumns& columns, const RealColumns& weights) {
  const Columns in{columns.data(), columns.rows(), columns.outerStride(), columns.cols()};
  Eigen::MatrixXd sums(columns.rows(), weights.cols());
  for (Index j = 0; j < sums.cols(); ++j) sum_real(in, weights.col(j).data(), sums.col(j).data());
  return sums;
}

Eigen::MatrixXcd complex_weighted_sums(const ComplexColumns& columns,
                                       const ComplexColumns& weights) {
  const Columns in{parts_of(columns.data()), 2 * columns.rows(), 2 * columns.outerStride(),
                   columns.cols()};
  Eigen::MatrixXcd sums(columns.rows(), weights.cols());
  for (Index j = 0; j < sums.cols(); ++j) {
    sum_complex(in, weights.col(j).data(), reinterpret_cast<double*>(sums.col(j).data()));
  }
  return sums;
}

}  // namespace vitals::dsp
