#include "pipeline/stages/occupancy/echo_history.h"

#include "pipeline/dsp/products.h"

namespace vitals {
namespace {

constexpr dsp::Index stride_blocks = 3;

dsp::Index blocks_in(double seconds) { return std::lround(seconds / RangeActivity::period_s); }

double chance_rhythm(const Eigen::MatrixXcd& strides) {
  constexpr double in_one_s = 2.6;  // it falls with the root of the time
  return in_one_s / std::sqrt(static_cast<double>(strides.rows()) * RangeActivity::period_s);
}

}  // namespace

void EchoHistory::add(const RangeActivity& activity, dsp::PackedRows::Precision precision) {
  if (!echoes_.allocated()) echoes_ = {blocks_in(longest_s), activity.echo.size(), precision};
  if (activity.cleaned) {
    echoes_.clear();
    watched_s_ = 0;
  }
  echoes_.push(activity.echo);
  watched_s_ += RangeActivity::period_s;
  calm_s_ = (activity.movement > 0).any() ? 0 : calm_s_ + RangeActivity::period_s;
}

Eigen::MatrixXcd EchoHistory::strides(double seconds, BinSpan bins) const {
  const Eigen::MatrixXcd rows =
      echoes_.last(blocks_in(std::min(seconds, longest_s)), bins.first, bins.count);
  const dsp::Index count = std::max<dsp::Index>(rows.rows() - stride_blocks, 0);
  return rows.bottomRows(count) - rows.topRows(count);
}

double EchoHistory::shift_power(BinSpan bins) const {
  constexpr double slow_breath_s = 10;
  const Eigen::MatrixXcd rows = echoes_.last(echoes_.size(), bins.first, bins.count);
  const auto oldest = rows.topRows(std::min(rows.rows(), blocks_in(slow_breath_s)));
  return (oldest.rowwise() - rows.row(rows.rows() - 1)).rowwise().squaredNorm().minCoeff();
}

dsp::Signal stride_noise(const RangeActivity& activity) {
  return 2 * (activity.sway_noise + activity.jitter_rad * activity.jitter_rad * activity.strength);
}

double mean_stride_power(const Eigen::MatrixXcd& strides) {
  return strides.squaredNorm() / static_cast<double>(std::max<dsp::Index>(strides.rows(), 1));
}

bool is_slow(const Eigen::MatrixXcd& strides) {
  const dsp::Index count = strides.rows() - 1;
  return (strides.bottomRows(count) - strides.topRows(count)).squaredNorm() < strides.squaredNorm();
}

bool is_drift(const Eigen::MatrixXcd& strides) {
  const auto rows = static_cast<double>(strides.rows());
  return strides.colwise().sum().squaredNorm() > rows * strides.squaredNorm() / 2;
}

double likeness_after(const Eigen::MatrixXcd& strides, dsp::Index lag) {
  const dsp::Index parts = 2 * (strides.rows() - lag);
  double overlap = 0;
  double power = 0;
  for (const auto& bin : strides.colwise()) {
    const auto* const early = reinterpret_cast<const double*>(bin.data());
    const double* const late = early + 2 * lag;
    overlap += dsp::dot(early, late, parts);
    power += dsp::dot(early, early, parts) + dsp::dot(late, late, parts);
  }
  return power > 0 ? 2 * overlap / power : 0;
}

// Any smooth motion is like itself a moment later, so a repeat counts only after a reversal.
Repeat best_repeat(const Eigen::MatrixXcd& strides) {
  constexpr double slowest_breath_s = 15;
  const dsp::Index longest = std::min(strides.rows() * 6 / 10, blocks_in(slowest_breath_s));
  Repeat best;
  bool has_reversed = false;
  for (dsp::Index lag = 1; lag <= longest; ++lag) {
    const double likeness = likeness_after(strides, lag);
    has_reversed |= likeness < 0;
    if (has_reversed && likeness > best.likeness) best = {lag, likeness};
  }
  return best;
}

bool has_rhythm(const Eigen::MatrixXcd& strides) {
  return best_repeat(strides).likeness > chance_rhythm(strides);
}

bool has_plain_rhythm(const Eigen::MatrixXcd& strides) {
  constexpr double margin = 0.15;
  return best_repeat(strides).likeness > chance_rhythm(strides) + margin;
}

}  // namespace vitals
