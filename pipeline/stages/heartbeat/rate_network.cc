#include "pipeline/stages/heartbeat/rate_network.h"

#include <array>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/stages/learned/weights.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Rows;
using dsp::Signal;
using Finish = dsp::Layer::Finish;

// In bins, as in tests/training/rate_network.py. The rivals' are counted from two octaves below.
constexpr std::array<Index, 8> harmonic_shifts{0, 56, 89, 112, 130, 145, 157, 168};
constexpr Index two_octaves = 2 * RateEvidence::rates_per_octave;
constexpr std::array<Index, 8> rival_shifts{0, 23, 56, 79, 145, 168, 201, 224};

Rows padded(const Rows& rows, Index before, Index after) {
  Rows all = Rows::Zero(before + rows.rows() + after, rows.cols());
  all.middleRows(before, rows.rows()) = rows;
  return all;
}

}  // namespace

RateEvidence weigh_rates(const Spectra& spectra, RateEvidence::Source source) {
  constexpr Index rates = RateEvidence::rates;
  const dsp::Network& layers = learned::rates(source);
  const Rows bins = padded(layers[1](layers[0].rectified(spectra.rows())), 0,
                           rates + harmonic_shifts.back() - Spectra::bins);
  const Rows own = layers[2].across(bins, harmonic_shifts, rates, Finish::rectified);
  const Rows summary = layers[3](own);
  Rows all = layers[4].across(padded(summary, two_octaves, two_octaves), rival_shifts, rates);
  layers[6].apply(own, dsp::Layer::unshifted, all, Finish::added);
  all.rowwise() += layers[5](summary.colwise().maxCoeff()).row(0);
  const Signal scores = layers[7](all.cwiseMax(0.0F)).col(0).cast<double>();
  // One NaN would stay in a tracker's belief for good.
  if (!scores.allFinite()) return {spectra.time, Status::weak_signal};
  return {.time = spectra.time, .overall = scores, .source = source};
}

Signal chances_of(const RateEvidence& evidence) {
  const double top = std::max(evidence.overall.maxCoeff(), 0.0);
  const Signal odds = dsp::rough_exp(evidence.overall - top) / RateEvidence::rates;
  return odds / (odds.sum() + std::exp(-top));
}

double chance_near(double bpm, const Signal& chances) {
  return ((RateEvidence::rates_bpm() - bpm).abs() <= tolerance_bpm(bpm)).select(chances, 0).sum();
}

}  // namespace vitals
