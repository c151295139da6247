#include "pipeline/stages/ppg/upstrokes.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double shortest_beat_s = 0.17;

// Every finished stretch in which the trace climbs.
std::vector<Upstroke> find_rises(const Signal& slope) {
  std::vector<Upstroke> rises;
  for (Index i = 1; i < slope.size(); ++i) {
    if (slope[i] <= 0 || slope[i - 1] > 0) continue;
    Upstroke rise{.foot = i};
    double weights = 0;
    for (; i < slope.size() && slope[i] > 0; ++i) {
      const double weight = slope[i] * slope[i] * slope[i];
      rise.at += weight * static_cast<double>(i);
      weights += weight;
      rise.height += slope[i];
      rise.steepness = std::max(rise.steepness, slope[i]);
    }
    rise.at /= weights;
    if (i < slope.size() && weights > 0) rises.push_back(rise);
  }
  return rises;
}

// The steepness of a usual beat: the median of the steepest rise in each stretch that must hold
// one.
double usual_steepness(const Signal& slope, double rate_hz, double stretch_s) {
  const Index stretch = std::min(slope.size(), dsp::samples_in(stretch_s, rate_hz));
  const Index count = slope.size() / stretch;
  return dsp::quantile(
      slope.tail(count * stretch).reshaped(stretch, count).colwise().maxCoeff().transpose(), 0.45);
}

// A smaller rise soon after a beat is its dicrotic wave. The later it comes, the smaller a true
// beat may be.
bool is_own_beat(const Upstroke& rise, const Upstroke& before, double rate_hz) {
  constexpr double early_s = 0.3;
  constexpr double then_late_within_s = 0.25;
  constexpr double early_share = 0.6;
  constexpr double late_share = 0.1;
  const double after_s = (rise.at - before.at) / rate_hz;
  // A beat that rises slowly has its dicrotic wave that much later.
  constexpr double longest_usual_rise_s = 0.16;
  constexpr double further_rise_s = 0.08;  // that puts it as late again
  const double slowness =
      1 + std::max(before.rise_s(rate_hz) - longest_usual_rise_s, 0.0) / further_rise_s;
  const double lateness = std::clamp((after_s / slowness - early_s) / then_late_within_s, 0.0, 1.0);
  return after_s > shortest_beat_s &&
         rise.steepness > std::lerp(early_share, late_share, lateness) * before.steepness;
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

std::vector<Upstroke> find_upstrokes(const Signal& slope, double rate_hz, double stretch_s) {
  constexpr double least_share = 0.2;
  constexpr double stumble_s = 0.3;
  const double usual = usual_steepness(slope, rate_hz, stretch_s);
  std::vector<Upstroke> beats;
  for (const Upstroke& rise : find_rises(slope)) {
    if (rise.steepness < least_share * usual) continue;
    // A lesser rise just ahead of a beat is a stumble in its upstroke.
    if (!beats.empty() && (rise.at - beats.back().at) / rate_hz < stumble_s &&
        beats.back().steepness < 0.6 * rise.steepness) {
      beats.pop_back();
    }
    if (beats.empty() || is_own_beat(rise, beats.back(), rate_hz)) beats.push_back(rise);
  }
  // The first may be the dicrotic wave of a beat before the window.
  if (!beats.empty() && beats[0].at < 0.5 * rate_hz && beats[0].steepness < 0.6 * usual) {
    beats.erase(beats.begin());
  }
  rate_likeness(beats, slope);
  return beats;
}

}  // namespace vitals
