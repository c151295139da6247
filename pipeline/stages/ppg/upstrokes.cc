#include "pipeline/stages/ppg/upstrokes.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

// The stretch in which the trace climbs at or near `place`.
Upstroke rise_near(double place, const Signal& slope, double rate_hz) {
  constexpr double near_s = 0.05;
  const Index reach = std::max<Index>(dsp::samples_in(near_s, rate_hz), 1);
  const Index first = std::clamp<Index>(std::lround(place) - reach, 0, slope.size() - 1);
  Index steepest = 0;
  slope.segment(first, std::min(2 * reach + 1, slope.size() - first)).maxCoeff(&steepest);
  Upstroke rise{.at = place, .foot = first + steepest};
  while (rise.foot > 0 && slope[rise.foot - 1] > 0) --rise.foot;
  double weights = 0;
  double centre = 0;
  for (Index i = rise.foot; i < slope.size() && slope[i] > 0; ++i) {
    const double weight = slope[i] * slope[i] * slope[i];
    centre += weight * static_cast<double>(i);
    weights += weight;
    rise.height += slope[i];
    rise.steepness = std::max(rise.steepness, slope[i]);
  }
  // The middle of the rise is finer than `place`, unless it is of something else.
  if (weights > 0 && std::abs(centre / weights - place) < near_s * rate_hz)
    rise.at = centre / weights;
  return rise;
}

// `length` samples from a fractional index on. Past its ends, the signal stands still.
Signal stretch_from(const Signal& x, double first, Index length) {
  const auto whole = static_cast<Index>(first);
  if (first < 0 || whole + length >= x.size()) {
    return Signal::NullaryExpr(
        length, [&](Index i) { return dsp::interpolate(x, first + static_cast<double>(i)); });
  }
  const auto low = x.segment(whole, length);
  return low + (x.segment(whole + 1, length) - low) * (first - static_cast<double>(whole));
}

void rate_likeness(std::vector<Upstroke>& beats, const Signal& slope) {
  const auto count = std::ssize(beats);
  if (count < 2) return;
  const Signal gaps =
      Signal::NullaryExpr(count - 1, [&](Index k) { return beats[k + 1].at - beats[k].at; });
  const double period = dsp::quantile(gaps, 0.3);
  constexpr double share_before = 0.25;  // of a period, as is the next
  constexpr double share_after = 0.55;
  const Index before = std::lround(share_before * period);
  const Index length = before + std::lround(share_after * period) + 1;
  Eigen::MatrixXd shapes(length, count);
  for (Index k = 0; k < count; ++k) {
    shapes.col(k) = stretch_from(slope, beats[k].at - static_cast<double>(before), length);
    shapes.col(k).array() -= shapes.col(k).mean();
    shapes.col(k).normalize();
  }
  // A second round keeps artefacts out of the usual shape.
  Signal weights = Signal::Ones(count);
  for (int round = 0; round < 2; ++round) {
    const Eigen::VectorXd usual = shapes * weights.matrix();
    for (Index k = 0; k < count; ++k) {
      const auto others = usual - weights[k] * shapes.col(k);
      beats[k].likeness = shapes.col(k).dot(others) / (others.norm() + 1e-100);
    }
    for (Index k = 0; k < count; ++k) weights[k] = std::max(beats[k].likeness, 0.1);
    weights = weights.square().square().square();
  }
}

}  // namespace

std::vector<Upstroke> measure_upstrokes(const Signal& slope, double rate_hz,
                                        std::span<const double> places) {
  std::vector<Upstroke> beats;
  beats.reserve(places.size());
  for (const double place : places) beats.push_back(rise_near(place, slope, rate_hz));
  rate_likeness(beats, slope);
  return beats;
}

}  // namespace vitals
