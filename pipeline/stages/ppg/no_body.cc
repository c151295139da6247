#include "pipeline/stages/ppg/no_body.h"

#include <algorithm>
#include <numeric>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Signal;

// What is slower than a pulse, without the ends, where smoothing is incomplete.
Signal slow_part(const Signal& x, double rate_hz) {
  constexpr double slow_s = 0.8;
  const dsp::Index edge = dsp::samples_in(slow_s, rate_hz);
  return dsp::smooth(x, slow_s * rate_hz).segment(edge, x.size() - 2 * edge);
}

// The mean of each stretch of `length` samples.
Signal running_mean(const Signal& x, dsp::Index length) {
  Signal sums = Signal::Zero(x.size() + 1);
  std::partial_sum(x.begin(), x.end(), sums.begin() + 1);
  const dsp::Index size = sums.size() - length;
  return (sums.tail(size) - sums.head(size)) / static_cast<double>(length);
}

// Whether the changes over `lag` samples are skewed, as those of a trace that reads the same
// backwards cannot be.
bool has_direction(const Signal& trace, dsp::Index lag) {
  constexpr double least_skew = 0.12;
  const dsp::Index size = trace.size() - lag;
  // The ends cut a cycle short, and so count for less. The halves have the same weights, so each
  // step takes one change from either.
  Eigen::Array2d firsts = Eigen::Array2d::Zero();
  Eigen::Array2d seconds = firsts;
  Eigen::Array2d thirds = firsts;
  double weights = 0;
  for (dsp::Index i = 1, j = size - 2; i <= j; ++i, --j) {
    const double weight = static_cast<double>(i) * (i == j ? 0.5 : 1);
    const Eigen::Array2d changes(trace[i + lag] - trace[i], trace[j + lag] - trace[j]);
    weights += 2 * weight;
    firsts += weight * changes;
    seconds += weight * changes * changes;
    thirds += weight * changes * changes * changes;
  }
  const Eigen::Array3d moments =
      Eigen::Array3d(firsts.sum(), seconds.sum(), thirds.sum()) / weights;
  const double mean = moments[0];
  const double variance = std::max(moments[1] - mean * mean, 0.0);
  return std::abs(moments[2] - mean * (3 * variance + mean * mean)) >=
         least_skew * variance * std::sqrt(variance);
}

}  // namespace

bool is_flicker(const Signal& trace, double rate_hz, std::span<const Beat> beats) {
  constexpr double most_swell = 0.03;
  constexpr double most_drift = 0.04;
  constexpr double second_wave_s = 0.27;  // after the first, about
  if (has_direction(trace, 1) || has_direction(trace, dsp::samples_in(second_wave_s, rate_hz)))
    return false;
  Signal slope = dsp::differences(trace);
  slope -= slope.mean();
  // Smoothing alone would leave some of a slow rhythm, which would pass for swell and drift.
  const double cycle_s =
      beats.size() < 2 ? 0 : to_seconds(beats.back().time - beats.end()[-2].time);
  const auto cycle = std::clamp<dsp::Index>(dsp::samples_in(cycle_s, rate_hz), 1, trace.size() / 3);
  const Signal size = slow_part(running_mean(slope.square(), cycle), rate_hz).max(0).sqrt();
  return dsp::deviation(size) < most_swell * size.mean() &&
         dsp::deviation(slow_part(running_mean(trace, cycle), rate_hz)) <
             most_drift * dsp::deviation(trace);
}

bool is_bare_noise(const Signal& trace, double rate_hz) {
  constexpr double least_noise_share = 0.35;
  constexpr double most_drift = 1;  // white noise has about 0.5
  // The median leaves out spikes, under which there may well be a pulse.
  const double median_bend_of_noise = 0.675 * std::sqrt(6.0);
  const double noise =
      dsp::median(dsp::differences(dsp::differences(trace)).abs()) / median_bend_of_noise;
  return noise > least_noise_share * dsp::deviation(trace) &&
         dsp::deviation(slow_part(trace, rate_hz)) < most_drift * noise / std::sqrt(rate_hz);
}

bool are_jumps(std::span<const Beat> beats, const Jumps& jumps) {
  constexpr double reach_s = 0.2;
  constexpr double scatter_s = 0.03;
  constexpr double least_share = 0.65;
  constexpr double beyond_chance = 12;
  if (beats.size() < 2 || jumps.all.size() < 2) return false;
  const auto each = [&](auto of) -> Signal {
    return Signal::NullaryExpr(std::ssize(beats), [&](dsp::Index k) { return of(beats[k]); });
  };
  const double height = dsp::median(each([](const Beat& beat) { return beat.height; }));
  std::vector<FrameTime> large;
  for (const Jumps::Jump& jump : jumps.all) {
    if (jump.size >= height && jump.time > beats.front().time - from_seconds(reach_s))
      large.push_back(jump.time);
  }
  if (large.size() < 2) return false;
  const Signal lags_s = each([&](const Beat& beat) {
    const auto distance = [&](FrameTime time) { return std::chrono::abs(beat.time - time); };
    return to_seconds(beat.time - std::ranges::min(large, {}, distance));
  });
  const double lag_s = dsp::median(lags_s);
  const auto met = static_cast<double>(((lags_s - lag_s).abs() < scatter_s).count());
  // Among many jumps, a few true beats can keep step with them by chance.
  return std::abs(lag_s) < reach_s && met >= least_share * static_cast<double>(beats.size()) &&
         met >= std::min(least_share * static_cast<double>(large.size()), beyond_chance);
}

}  // namespace vitals
