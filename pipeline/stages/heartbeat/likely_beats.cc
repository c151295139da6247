#include "pipeline/stages/heartbeat/likely_beats.h"

#include <algorithm>
#include <numeric>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

// Whole, unless it lies near the middle between two whole numbers.
double mostly_rounded(double count) {
  constexpr double pull = 0.3;
  const double whole = std::floor(count);
  return whole + std::clamp((count - whole - pull) / (1 - 2 * pull), 0.0, 1.0);
}

}  // namespace

std::vector<LikelyBeat> pick_beats(const BeatChances& chances, double seconds) {
  constexpr double ripple_s = 0.025;
  constexpr double reach_s = 0.14;  // how far from its peak the chance of one beat may lie
  constexpr double least_chance = 0.55;
  const auto samples = chances.last(seconds);
  const auto skipped = static_cast<double>(chances.samples.size() - samples.size());
  const Signal hills = dsp::smooth(samples, ripple_s * chances.rate_hz);
  const Index reach = dsp::samples_in(reach_s, chances.rate_hz);
  const double least_top = least_chance / static_cast<double>(2 * reach + 1);

  std::vector<LikelyBeat> beats;
  beats.reserve(static_cast<size_t>(2 * seconds));
  Index summed_to = 0;
  double carried = 0;
  for (Index top = 1; top + 1 < hills.size(); ++top) {
    if (hills[top] < least_top || hills[top] <= hills[top - 1] || hills[top] < hills[top + 1])
      continue;
    Index first = top;
    Index last = top;
    while (first > std::max(top - reach, summed_to) && hills[first - 1] < hills[first]) --first;
    while (last < std::min(top + reach, hills.size() - 1) && hills[last + 1] <= hills[last]) ++last;
    const auto hill = samples.segment(first, last - first + 1);
    const double chance = hill.sum();
    if (chance < least_chance) continue;
    double moment = 0;
    for (Index i = first; i <= last; ++i) moment += samples[i] * static_cast<double>(i);
    const double centre = moment / chance;
    LikelyBeat beat{chances.time_of(skipped + centre), std::min(chance, 1.0)};
    if (!beats.empty()) {
      const double expected =
          carried + samples.segment(summed_to, first - summed_to).sum() + chance / 2;
      beat.beats = std::max(mostly_rounded(expected), 1.0);
      beat.doubt = std::abs(expected - std::round(beat.beats)) + 1 - beat.chance;
    }
    beats.push_back(beat);
    carried = chance / 2;
    summed_to = last + 1;
    top = last;
  }
  return beats;
}

}  // namespace vitals
