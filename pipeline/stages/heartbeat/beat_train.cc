#include "pipeline/stages/heartbeat/beat_train.h"

#include <algorithm>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr double least_interval = 2.5;
constexpr double longest_interval_s = 4;

// The chance of each interval from 1 sample on. A few are early or late, whatever the rhythm.
Signal interval_chances(double usual, double unevenness) {
  constexpr double odd_share = 0.03;
  constexpr double odd_unevenness = 0.4;
  const auto longest = static_cast<Index>(2.2 * usual);
  const Signal lengths = Signal::LinSpaced(longest, 1, static_cast<double>(longest));
  const Signal offsets = (lengths / usual).log();
  const auto bell = [&](double width) -> Signal {
    const Signal shape = (-0.5 * (offsets / width).square().min(200)).exp() / lengths;
    return shape / shape.sum();
  };
  const Signal chances = (1 - odd_share) * bell(std::hypot(unevenness, 0.4 / usual)) +
                         odd_share * bell(odd_unevenness);
  return (lengths > 0.4 * usual).select(chances, 0);
}

// For each sample: the likelihood of all up to it, and of a beat on it. `gaps` is oldest first.
Signal forward(const Signal& likelihoods, const Signal& gaps, const Signal& first) {
  Signal sums = Signal::Zero(gaps.size() + likelihoods.size());
  for (Index i = 0; i < likelihoods.size(); ++i) {
    const double before = (gaps * sums.segment(i, gaps.size())).sum();
    sums[gaps.size() + i] = likelihoods[i] * (before + (i < first.size() ? first[i] : 0));
  }
  return sums.tail(likelihoods.size());
}

}  // namespace

BeatTrain::BeatTrain(const Views& views, double rate_hz, double interval)
    : rate_hz_(rate_hz),
      chances_(Signal::Zero(views.rows())),
      interval_(std::clamp(interval, least_interval, longest_interval_s * rate_hz)) {
  const Signal loudness = dsp::smooth(views.rowwise().squaredNorm(), 0.06 * rate_hz);
  const Index edge = dsp::samples_in(0.5, rate_hz);
  const Index span = std::min(dsp::samples_in(3.5, rate_hz), views.rows() - edge);
  Index loudest = 0;
  loudness.segment(views.rows() - edge - span, span).maxCoeff(&loudest);
  chances_[views.rows() - edge - span + loudest] = 1;
}

void BeatTrain::advance(Index samples, Index size) {
  const Index kept = std::clamp<Index>(size - samples, 0, chances_.size());
  Signal moved = Signal::Zero(size);
  if (kept > 0) moved.segment(size - samples - kept, kept) = chances_.tail(kept);
  chances_ = std::move(moved);
}

void BeatTrain::refine(const Views& views) { place_beats(likelihoods(views)); }

// For each sample, how much likelier the views are with a beat there than without.
Signal BeatTrain::likelihoods(const Views& views) {
  constexpr double longest_half_s = 0.45;
  constexpr double independence = 0.75;  // of the views
  constexpr double size_variance = 0.1;  // of the beats
  constexpr double least_noise = 0.15;
  const Index size = views.rows();
  const Index half =
      std::max<Index>(std::lround(std::min(interval_ / 2, longest_half_s * rate_hz_)), 1);
  const Signal taper = dsp::tukey(2 * half + 3, 0.4).segment(1, 2 * half + 1);
  const double beats = std::max(chances_.sum(), 1e-9);

  Signal match = Signal::Zero(size);
  Signal padded = Signal::Zero(size + 2 * half);
  clarity_ = 0;
  for (const auto& view : views.colwise()) {
    padded.segment(half, size) = view;
    Signal shape = taper * Signal::NullaryExpr(taper.size(), [&](Index lag) {
                     return (chances_ * padded.segment(lag, size)).sum() / beats;
                   });
    // The mean of a few beats is partly noise.
    const double noise_energy = taper.square().sum() / beats;
    shape *=
        std::max(1 - noise_energy / (shape.square().sum() + 1e-100), 0.3 / std::max(beats, 1.0));
    const double energy = shape.square().sum();
    const double weight = independence / std::max(1 - energy / interval_, least_noise);
    for (Index lag = 0; lag < shape.size(); ++lag)
      match += weight * shape[lag] * padded.segment(lag, size);
    clarity_ += weight * energy;
  }
  const double spread = 1 + size_variance * clarity_;
  const Signal log_ratios =
      (match + size_variance / 2 * match.square() - clarity_ / 2) / spread - std::log(spread) / 2;
  // So that their product over the window stays finite.
  const double most = std::min(12.0, 250 * interval_ / static_cast<double>(size));
  return dsp::rough_exp(log_ratios.min(most).max(-most));
}

// The forward-backward algorithm, over the intervals between beats.
void BeatTrain::place_beats(const Signal& likelihoods) {
  const Index size = likelihoods.size();
  const Signal gaps = interval_chances(interval_, unevenness_);
  Signal unended(gaps.size());  // the chance that an interval is at least this long
  double longer = 0;
  for (Index k = gaps.size() - 1; k >= 0; --k) unended[k] = longer += gaps[k];
  const Signal up_to = forward(likelihoods, gaps.reverse(), unended / interval_);
  const Signal from = forward(likelihoods.reverse(), gaps.reverse(), unended).reverse();
  const Index reach = std::min(gaps.size(), size - 1);
  const double whole = (up_to.tail(reach) * unended.head(reach).reverse()).sum();
  evidence_ = std::log(whole);
  chances_ = up_to * (from / whole) / likelihoods;

  const Signal seen = Signal::NullaryExpr(reach, [&](Index k) {
    return gaps[k] * (up_to.head(size - k - 1) * from.tail(size - k - 1)).sum() / whole;
  });
  const Signal logs = Signal::LinSpaced(reach, 1, static_cast<double>(reach)).log();
  const double count = seen.sum() + 1e-100;
  const double mean = (seen * logs).sum() / count;
  interval_ = std::clamp(std::exp(mean), least_interval, longest_interval_s * rate_hz_);
  // Less what the spacing of the samples adds.
  const double variance =
      (seen * (logs - mean).square()).sum() / count - std::pow(0.4 / interval_, 2);
  unevenness_ = std::clamp(std::sqrt(std::max(variance, 0.0)), 0.03, 0.35);
}

}  // namespace vitals
