#include <random>

#include <gmock/gmock.h>

#include "pipeline/core/selection.h"
#include "pipeline/dsp/fitting.h"
#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/products.h"

// Each quick kernel against the plain one that it stands in for.
namespace vitals::dsp {
namespace {

TEST(Products, MatchEigensAtEveryHeight) {
  for (Index rows = 0; rows < 40; ++rows) {
    const Eigen::MatrixXcd whole = Eigen::MatrixXcd::Random(rows + 3, 5);
    const Eigen::MatrixXcd weights = Eigen::MatrixXcd::Random(3, 2);
    const auto left = whole.block(1, 0, rows, 3);
    const auto right = whole.block(2, 3, rows, 2);
    EXPECT_LT((complex_inner_products(left, right) - left.adjoint() * right).norm(), 1e-12);
    EXPECT_LT((complex_inner_products(left, left) - left.adjoint() * left).norm(), 1e-12);
    EXPECT_LT((complex_weighted_sums(left, weights) - left * weights).norm(), 1e-12);
    EXPECT_NEAR(power_by_column(left)[1] * rows, left.col(1).squaredNorm(), 1e-12);
    const Eigen::MatrixXd real = left.real();
    EXPECT_LT((inner_products(real, right.imag()) - real.transpose() * right.imag()).norm(), 1e-12);
    EXPECT_LT((inner_products(real, real) - real.transpose() * real).norm(), 1e-12);
    EXPECT_LT((weighted_sums(real, weights.real()) - real * weights.real()).norm(), 1e-12);
  }
}

TEST(RoughLogarithms, AreGoodToEightDigitsOverTheWholeRange) {
  const Signal exponents = Signal::LinSpaced(4003, -700, 700);
  const Signal powers = exponents.unaryExpr([](double x) { return std::exp(x); });
  EXPECT_LT((rough_log(powers) - exponents).abs().maxCoeff(), 1e-8);
  EXPECT_LT((rough_exp(exponents) / powers - 1).abs().maxCoeff(), 1e-8);
  EXPECT_LT(rough_exp(Signal::Constant(1, -1e9))[0], 1e-300);
  EXPECT_TRUE(std::isnan(rough_log(Signal::Constant(1, NAN))[0]));
  EXPECT_TRUE(std::isnan(rough_exp(Signal::Constant(1, NAN))[0]));
}

TEST(UnwrappedAngle, IsExactForSmallStepsAndLargeOnes) {
  const Signal angles = Signal::LinSpaced(300, 0, 20).square();
  const ComplexSignal points =
      angles.unaryExpr([](double angle) { return std::polar(2.0, angle); });
  EXPECT_LT((unwrapped_angle(points) - angles).abs().maxCoeff(), 1e-11);
}

TEST(SelectNth, AgreesWithSortingAlsoWhereValuesRepeat) {
  std::mt19937 random(1);
  for (const unsigned distinct : {1U, 2U, 5U, 1000U}) {
    for (size_t size = 1; size < 200; size += 7) {
      std::vector<double> values(size);
      for (double& value : values) value = static_cast<double>(random() % distinct);
      std::vector<double> sorted = values;
      std::ranges::sort(sorted);
      const size_t rank = random() % size;
      select_nth(values.data(), &values[rank], values.data() + size);
      EXPECT_EQ(values[rank], sorted[rank]);
      EXPECT_EQ(*std::max_element(values.data(), &values[rank] + 1), sorted[rank]);
    }
  }
}

}  // namespace
}  // namespace vitals::dsp
