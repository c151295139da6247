#include "pipeline/stages/ppg/upstrokes.h"

#include <algorithm>

#include "pipeline/dsp/products.h"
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

// Fills `stretch` with the samples from a fractional index on. Past its ends, `x` stands still.
void copy_stretch(const Signal& x, double first, Eigen::Ref<Signal> stretch) {
  const auto whole = static_cast<Index>(first);
  const Index length = stretch.size();
  if (first < 0 || whole + length >= x.size()) {
    for (Index i = 0; i < length; ++i)
      stretch[i] = dsp::interpolate(x, first + static_cast<double>(i));
    return;
  }
  const auto low = x.segment(whole, length);
  stretch = low + (x.segment(whole + 1, length) - low) * (first - static_cast<double>(whole));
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
  for (Index k = 0; k < count; ++k)
    copy_stretch(slope, beats[k].at - static_cast<double>(before), shapes.col(k).array());
  // What would give each shape a length of 1 once its mean is gone, or 0 if it is flat.
  const Signal ones = Signal::Ones(length);
  const Signal scales = Signal::NullaryExpr(count, [&](Index k) {
    const double* const shape = shapes.col(k).data();
    const double sum = dsp::dot(shape, ones.data(), length);
    const double whole = dsp::dot(shape, shape, length);
    const double power = whole - sum * sum / static_cast<double>(length);
    return power > 1e-12 * whole ? 1 / std::sqrt(power) : 0;
  });
  // A second round keeps artefacts out of the usual shape.
  Signal weights = Signal::Ones(count);
  for (int round = 0; round < 2; ++round) {
    Eigen::MatrixXd usual = dsp::weighted_sums(shapes, (weights * scales).matrix());
    usual.array() -= usual.mean();
    const double usual_power = dsp::dot(usual.data(), usual.data(), length);
    for (Index k = 0; k < count; ++k) {
      // Each is compared with the usual shape less its own part in it.
      const double own = scales[k] > 0 ? weights[k] : 0;
      const double overlap = scales[k] * dsp::dot(shapes.col(k).data(), usual.data(), length) - own;
      const double others_power = usual_power - own * (2 * overlap + own);
      beats[k].likeness =
          others_power > 1e-14 * usual_power ? overlap / std::sqrt(others_power) : 0;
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
