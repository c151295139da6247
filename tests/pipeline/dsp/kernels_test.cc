#include <random>

#include <Eigen/Eigenvalues>
#include <gmock/gmock.h>

#include "pipeline/core/selection.h"
#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"
#include "pipeline/dsp/ranks.h"
#include "pipeline/dsp/smoothing.h"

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

TEST(Phasor, MatchesTheLibrarysOverManyTurnsEitherWay) {
  const Signal times_s = Signal::LinSpaced(1001, -40, 40);
  const ComplexSignal wanted =
      times_s.unaryExpr([](double time_s) { return std::polar(1.0, two_pi * 1.37 * time_s); });
  EXPECT_LT((phasor_at(1.37, times_s) - wanted).abs().maxCoeff(), 1e-12);
}

// Three passes of a box whose outermost taps are `edge`, on a signal mirrored without end.
Signal plainly_smoothed(Signal x, Index reach, double edge) {
  const Index period = 2 * x.size();
  for (int pass = 0; pass < 3; ++pass) {
    Signal sums = Signal::Zero(x.size());
    for (Index i = 0; i < x.size(); ++i) {
      for (Index tap = -reach; tap <= reach; ++tap) {
        const Index place = ((i + tap) % period + period) % period;
        sums[i] += (std::abs(tap) == reach ? edge : 1) * x[std::min(place, period - 1 - place)];
      }
    }
    x = sums / (static_cast<double>(2 * reach - 1) + 2 * edge);
  }
  return x;
}

TEST(Smoothing, OfOneSignalOrOfFourMatchesPlainSumsAtEveryReachAndLength) {
  constexpr double edge = 0.4;
  for (const Index reach : {1, 2, 3, 4, 9, 30}) {
    double moment = 2 * edge * static_cast<double>(reach * reach);
    for (Index tap = 1; tap < reach; ++tap) moment += static_cast<double>(2 * tap * tap);
    const double sigma = std::sqrt(3 * moment / (static_cast<double>(2 * reach - 1) + 2 * edge));
    for (const Index size : {1, 2, 5, 18, 63, 1100}) {
      const Quartet four = Quartet::Random(size, 4);
      const Quartet smoothed = smooth_each(four, sigma);
      for (Index k = 0; k < 4; ++k) {
        const Signal wanted = plainly_smoothed(four.col(k), reach, edge);
        EXPECT_LT((smooth(four.col(k), sigma) - wanted).abs().maxCoeff(), 1e-12) << reach;
        EXPECT_LT((smoothed.col(k) - wanted).abs().maxCoeff(), 1e-12) << reach;
      }
    }
  }
}

TEST(PrincipalAxes, AreEigensLeadingEigenvectorsAtAnyScale) {
  for (const Index bins : {1, 2, 9}) {
    for (const double scale : {1e-9, 1.0, 1e9}) {
      const Eigen::MatrixXcd data = scale * Eigen::MatrixXcd::Random(40, bins);
      const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> plain(data.adjoint() * data);
      const Eigen::MatrixXcd axes = principal_axes(data, 3);
      ASSERT_EQ(axes.cols(), std::min<Index>(bins, 3));
      for (Index k = 0; k < axes.cols(); ++k)
        EXPECT_NEAR(std::abs(axes.col(k).dot(plain.eigenvectors().col(bins - 1 - k))), 1, 1e-9);
    }
  }
}

TEST(Ranks, AgreeWithSortingWhateverTheSpreadAndTheTies) {
  for (Index size = 1; size < 200; size += 3) {
    const Signal noise = Signal::Random(size);
    for (const Signal& x : std::vector<Signal>{noise, -noise.abs(), noise.max(0),
                                               (30 * noise).exp(), (3 * noise).round()}) {
      Signal sorted = x;
      std::sort(sorted.begin(), sorted.end());
      for (const Index rank : {Index{0}, size / 4, size / 2, size - 1}) {
        EXPECT_EQ(nth_least(x, rank), sorted[rank]);
        const auto least = sorted.head(rank + 1);
        EXPECT_NEAR(mean_of_least(x.cast<float>(), rank + 1), least.mean(),
                    1e-5 * least.abs().maxCoeff());
      }
    }
  }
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
