#include "pipeline/stages/occupancy/breath_pattern.h"

#include "pipeline/dsp/principal_axes.h"
#include "pipeline/dsp/products.h"
#include "pipeline/stages/occupancy/echo_history.h"

namespace vitals {
namespace {

// The parts of one body repeat together. An uneven breath cannot show that they do not.
bool keep_time(const Eigen::MatrixXcd& first, const Eigen::MatrixXcd& second) {
  constexpr double even_breath = 0.7;
  constexpr double together = 0.3;
  const Repeat breath = best_repeat(first);
  return breath.likeness < even_breath || likeness_after(second, breath.lag) > together;
}

}  // namespace

BreathPattern::BreathPattern(const Eigen::MatrixXcd& strides, BinSpan gate) : gate_(gate) {
  constexpr dsp::Index ways = 2;  // chest and belly
  constexpr double least_share = 0.01;
  constexpr double rival_share = 0.05;
  const Eigen::MatrixXcd gated = strides.middleCols(gate.first, gate.count);
  const Eigen::MatrixXcd axes = dsp::principal_axes(gated, ways);
  const Eigen::MatrixXcd motions = dsp::complex_weighted_sums(gated, axes);
  const dsp::Signal powers = motions.colwise().squaredNorm().transpose().array().max(1e-300);
  dsp::Index count = (powers >= least_share * powers[0]).count();
  if (count == ways && !keep_time(motions.col(0), motions.col(1))) {
    count = 1;
    if (powers[1] >= rival_share * powers[0])
      rival_power_ = powers[1] / static_cast<double>(strides.rows());
  }
  axes_ = axes.leftCols(count);
  spread_ = powers.head(count).inverse().matrix().asDiagonal() *
            dsp::complex_inner_products(motions.leftCols(count), strides);
}

dsp::Index BreathPattern::peak_bin() const {
  dsp::Index peak = 0;
  axes_.col(0).cwiseAbs2().maxCoeff(&peak);
  return gate_.first + peak;
}

void BreathPattern::follow_echoes(const Eigen::MatrixXcd& strides) {
  const Eigen::VectorXcd breath = strides.middleCols(gate_.first, gate_.count) * axes_.col(0);
  if (breath.squaredNorm() > 0)
    spread_.row(0) += breath.adjoint() * without_own(strides) / breath.squaredNorm();
}

BreathPattern::Parts BreathPattern::split(const Eigen::MatrixXcd& strides) const {
  if (strides.rows() == 0) return {};
  const auto rows = static_cast<double>(strides.rows());
  const Eigen::MatrixXcd motions = dsp::complex_weighted_sums(strides, axes_);
  const double all = strides.squaredNorm() / rows;
  return {motions.col(0).squaredNorm() / rows, all - motions.squaredNorm() / rows, all};
}

Eigen::MatrixXcd BreathPattern::without_own(const Eigen::MatrixXcd& strides) const {
  const Eigen::MatrixXcd motions =
      dsp::complex_weighted_sums(strides.middleCols(gate_.first, gate_.count), axes_);
  return strides - dsp::complex_weighted_sums(motions, spread_);
}

}  // namespace vitals
