#include "pipeline/stages/occupancy/echo_history.h"

namespace vitals {
namespace {

constexpr dsp::Index stride_blocks = 3;

dsp::Index blocks_in(double seconds) { return std::lround(seconds / RangeActivity::period_s); }

}  // namespace

void EchoHistory::add(const RangeActivity& activity) {
  if (!echoes_.allocated()) echoes_ = {blocks_in(longest_s), activity.echo.size()};
  if (activity.cleaned) {
    echoes_.clear();
    watched_s_ = 0;
  }
  echoes_.push() = activity.echo.cast<std::complex<float>>();
  watched_s_ += RangeActivity::period_s;
  calm_s_ = (activity.movement > 0).any() ? 0 : calm_s_ + RangeActivity::period_s;
}

Eigen::MatrixXcd EchoHistory::strides(double seconds, BinSpan bins) const {
  const auto rows =
      echoes_.last(blocks_in(std::min(seconds, longest_s))).middleCols(bins.first, bins.count);
  const dsp::Index count = std::max<dsp::Index>(rows.rows() - stride_blocks, 0);
  return (rows.bottomRows(count) - rows.topRows(count)).cast<std::complex<double>>();
}

dsp::Signal stride_noise(const RangeActivity& activity) {
  return 2 * (activity.sway_noise + activity.jitter_rad * activity.jitter_rad * activity.strength);
}

// Any smooth motion is like itself a moment later, so a repeat counts only after a reversal.
double rhythm_of(const Eigen::MatrixXcd& strides) {
  constexpr double slowest_breath_s = 15;
  const dsp::Index longest = std::min(strides.rows() * 6 / 10, blocks_in(slowest_breath_s));
  double best = 0;
  bool has_reversed = false;
  for (dsp::Index lag = 1; lag <= longest; ++lag) {
    const auto early = strides.topRows(strides.rows() - lag);
    const auto late = strides.bottomRows(strides.rows() - lag);
    const double power = (early.squaredNorm() + late.squaredNorm()) / 2;
    if (!(power > 0)) break;
    const double likeness = 1 - (late - early).squaredNorm() / (2 * power);
    has_reversed |= likeness < 0;
    if (has_reversed) best = std::max(best, likeness);
  }
  return best;
}

bool has_rhythm(const Eigen::MatrixXcd& strides) {
  constexpr double chance_in_one_s = 2.6;  // it falls with the root of the time
  const double seconds = static_cast<double>(strides.rows()) * RangeActivity::period_s;
  return rhythm_of(strides) * std::sqrt(seconds) > chance_in_one_s;
}

}  // namespace vitals
