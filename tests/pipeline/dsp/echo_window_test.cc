#include "pipeline/dsp/echo_window.h"

#include <gtest/gtest.h>

namespace vitals::dsp {
namespace {

using enum PackedRows::Precision;

constexpr Index window_rows = 70;

EchoWindow window_after(const Eigen::MatrixXcd& echoes, PackedRows::Precision precision) {
  EchoWindow window(window_rows, echoes.cols(), precision);
  for (const auto& row : echoes.rowwise()) window.push(row.transpose());
  return window;
}

Eigen::MatrixXcd random_floats(Index rows, Index bins) {
  return Eigen::MatrixXcf::Random(rows, bins).cast<std::complex<double>>();
}

TEST(EchoWindow, GivesAnyStretchOfItsLatestRowsAndBins) {
  for (const Index bins : {1, 3, 4, 13}) {
    for (Index pushed = 0; pushed < 150; pushed += 7) {
      const Eigen::MatrixXcd echoes = random_floats(pushed, bins);
      const EchoWindow window = window_after(echoes, exact);
      for (const Index rows : {0, 1, 17, 500}) {
        const Index first = bins / 3;
        EXPECT_EQ(window.last(rows, first, bins - first),
                  echoes.bottomRightCorner(std::min({rows, pushed, window_rows}), bins - first));
      }
    }
  }
}

TEST(EchoWindow, RoundsEachBinByItsOwnStepsHoweverLargeItsNeighboursAre) {
  Eigen::MatrixXcd echoes = random_floats(window_rows, 13);
  const Signal sizes = Signal::LinSpaced(echoes.cols(), -25, 10).exp();
  echoes = (echoes * sizes.matrix().asDiagonal()).eval();
  echoes.col(5).array() += 30 * sizes[5];  // a wall, on which a chest is a ripple
  const Eigen::MatrixXcd errors = window_after(echoes, rounded).last(window_rows, 0, 13) - echoes;
  for (Index bin = 0; bin < echoes.cols(); ++bin) {
    const double largest_step = 2 * sizes[bin];
    EXPECT_LT(errors.col(bin).real().cwiseAbs().maxCoeff(), largest_step / 120) << bin;
    EXPECT_GT(errors.col(bin).norm(), 1e-4 * largest_step) << bin;
  }
}

TEST(EchoWindow, KeepsStillBinsExactAndRoundsNothingBesideAHugeValue) {
  Eigen::MatrixXcd echoes = random_floats(window_rows, 6);
  echoes.col(1).setZero();
  echoes.col(2).setConstant(echoes(0, 2));
  EXPECT_EQ(window_after(echoes, rounded).last(window_rows, 1, 2), echoes.middleCols(1, 2));
  echoes(3, 5) = 0x1p126;
  EXPECT_EQ(window_after(echoes, rounded).last(window_rows, 0, 6).topRows(16), echoes.topRows(16));
}

}  // namespace
}  // namespace vitals::dsp
