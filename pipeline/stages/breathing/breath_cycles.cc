#include "pipeline/stages/breathing/breath_cycles.h"

#include <algorithm>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr Index least_crossings = 4;

// The first of the cycles since a step in their length that is far beyond their own spread.
Index first_at_present_pace(const BreathCycles& cycles, double rate_hz) {
  constexpr double least_s = 10;
  constexpr double least_step = 0.18;  // as a logarithm, as is the next
  constexpr double least_spread = 0.02;
  double best_score = 4;
  Index best = 0;
  const Signal logs = dsp::rough_log(cycles.lengths);
  const Index count = logs.size();
  const double end = cycles.crossings[count + 1];
  const double total = logs.sum();
  double sum = 0;
  double squares = 0;
  for (Index first = count - 1; first > 0; --first) {
    sum += logs[first];
    squares += logs[first] * logs[first];
    const auto later = static_cast<double>(count - first);
    if (later < least_crossings - 1 || end - cycles.crossings[first] < least_s * rate_hz) continue;
    const double mean = sum / later;
    const double step = std::abs(mean - (total - sum) / static_cast<double>(first));
    if (step < least_step) continue;
    const double spread = std::sqrt(std::max(squares / later - mean * mean, 0.0));
    const double score =
        step / (spread + least_spread) *
        std::sqrt(later * static_cast<double>(first) / static_cast<double>(4 * count));
    if (score < best_score) continue;
    best_score = score;
    best = first;
  }
  return best;
}

std::optional<BreathCycles> cycles_in(const Signal& wave, const BreathBand& band) {
  constexpr double loudness_share = 0.6;  // of a period, as is the next
  constexpr double edge_share = 0.2;      // the filters are incomplete there
  constexpr double faint_share = 0.12;
  constexpr double margin = 0.35;
  const double faint = faint_share * std::sqrt(wave.square().mean());
  if (!(faint > 0)) return std::nullopt;
  BreathCycles cycles;
  cycles.loudness =
      dsp::smooth(wave.square(), loudness_share * band.period).max(faint * faint).sqrt();
  std::vector<double> crossings = dsp::zero_crossings(wave / cycles.loudness, margin);
  const double edge = edge_share * band.period;
  std::erase_if(crossings, [&](double at) {
    return at < edge || at > static_cast<double>(wave.size() - 1) - edge;
  });
  const Index count = std::ssize(crossings);
  if (count < least_crossings) return std::nullopt;
  cycles.crossings = Signal::Map(crossings.data(), count);
  cycles.lengths = cycles.crossings.tail(count - 2) - cycles.crossings.head(count - 2);
  const Index first = first_at_present_pace(cycles, band.rate_hz);
  cycles.crossings = cycles.crossings.tail(count - first).eval();
  cycles.lengths = cycles.lengths.tail(count - 2 - first).eval();
  return cycles;
}

}  // namespace

double BreathCycles::unevenness() const { return dsp::deviation(lengths) / mean_length(); }

// A shallow breath draws too short an arc to unwrap, and a fidget may fill the first column of the
// pose. So any column counts in place of the displacement, if it does so more evenly.
std::optional<BreathCycles> find_cycles(const BreathBand& band) {
  constexpr double least_samples_a_period = 3;
  constexpr double clearly_evener = 0.03;
  constexpr double off_band_weight = 0.2;
  if (band.period < least_samples_a_period || band.wave.rows() == 0) return std::nullopt;
  std::optional<BreathCycles> best;
  double to_beat = INFINITY;
  for (Index k = 0; k < band.columns && to_beat > clearly_evener; ++k) {
    auto cycles = cycles_in(band.wave.col(k), band);
    if (!cycles) continue;
    const double misfit = cycles->unevenness() +
                          off_band_weight * std::abs(std::log(cycles->mean_length() / band.period));
    if (misfit >= to_beat) continue;
    to_beat = misfit - clearly_evener;
    best = std::move(cycles);
  }
  return best;
}

}  // namespace vitals
