#include "pipeline/stages/ppg/paired_beats.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/stages/learned/weights.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using dsp::Index;
using dsp::Signal;

// The chances after one strong beat and before the next, as far as they are there.
template <class Chances>
auto between(Chances& chances, FrameTime beat, FrameTime next) {
  const auto index = [&](FrameTime time) {
    return std::clamp<Index>(std::lround(chances.place_of(time)), 0, chances.samples.size());
  };
  const Index first = index(beat + 200ms);
  return chances.samples.segment(first, std::max<Index>(index(next - 200ms) - first, 0));
}

// The latest run of evenly spaced beats, once those far lower than their neighbours are left out.
std::vector<FrameTime> strong_among(std::span<const Beat> beats) {
  constexpr double least_share = 0.78;
  constexpr double most_uneven = 1.3;
  std::vector<FrameTime> times;
  double shortest_s = INFINITY;
  double longest_s = 0;
  for (size_t k = beats.size(); k-- > 0;) {
    const double before = beats[k > 0 ? k - 1 : k + 1].height;
    const double after = beats[k + 1 < beats.size() ? k + 1 : k - 1].height;
    if (beats[k].height < least_share * std::min(before, after)) continue;
    if (!times.empty()) {
      shortest_s = std::min(shortest_s, to_seconds(times.back() - beats[k].time));
      longest_s = std::max(longest_s, to_seconds(times.back() - beats[k].time));
      if (longest_s > most_uneven * shortest_s) break;
    }
    times.push_back(beats[k].time);
  }
  std::ranges::reverse(times);
  return times;
}

void add_mean_cycle(std::span<const FrameTime> starts, double period_s, const Signal& trace,
                    const Pleth& pleth, Signs& signs) {
  constexpr Index points = 56;
  constexpr double lead_share = 0.12;
  const Signal offsets =
      (Signal::LinSpaced(points + 1, 0, 1) - lead_share) * period_s * pleth.rate_hz;
  Signal sum = Signal::Zero(points + 1);
  for (const FrameTime start : starts) {
    sum += (offsets + pleth.place_of(start)).unaryExpr([&](double place) {
      return dsp::interpolate(trace, place);
    });
  }
  const Signal cycle = sum - Signal::LinSpaced(points + 1, sum[0], sum[points]);
  const Signal levels = (cycle - cycle.minCoeff()) / (cycle.maxCoeff() - cycle.minCoeff() + 1e-100);
  const Signal slopes = dsp::differences(levels);
  const double steepest = slopes.abs().maxCoeff() + 1e-100;
  for (Index k = 0; k < points; ++k) {
    signs.add("level", 3 * levels[k] - 1);
    signs.add("slope", std::asinh(5 * slopes[k] / steepest));
  }
}

}  // namespace

std::optional<PairedBeats> PairedBeats::find(std::span<const Beat> beats,
                                             const BeatChances& chances, const Signal& trace,
                                             const Pleth& pleth) {
  constexpr size_t least_strong = 3;
  constexpr double least_span_s = 3;
  constexpr double least_chance = 0.02;
  if (beats.size() < least_strong) return std::nullopt;
  PairedBeats pairs;
  pairs.strong_ = strong_among(beats);
  const std::vector<FrameTime>& strong = pairs.strong_;
  if (strong.size() < least_strong) return std::nullopt;
  const Index cycles = std::ssize(strong) - 1;
  const Signal periods_s =
      Signal::NullaryExpr(cycles, [&](Index k) { return to_seconds(strong[k + 1] - strong[k]); });
  const Signal extra = Signal::NullaryExpr(
      cycles, [&](Index k) { return between(chances, strong[k], strong[k + 1]).sum(); });
  pairs.period_s_ = periods_s.mean();
  if (periods_s.sum() < least_span_s || extra.mean() < least_chance || extra.maxCoeff() > 1.4) {
    return std::nullopt;
  }
  pairs.beats_between_ = extra.mean();
  pairs.signs_ = {pleth.time, 2 * 60 / pairs.period_s_};
  pairs.signs_.add("period", 3 * std::log(pairs.period_s_));
  pairs.signs_.add_chance("chance", extra.mean());
  add_mean_cycle(std::span(strong).first(strong.size() - 1), pairs.period_s_, trace, pleth,
                 pairs.signs_);
  return pairs;
}

// The cycle's network alone takes a deep notch for a beat, and the beat network alone is never sure
// of a weak one, so each has a say. The beat network has judged several cycles, and has two.
double PairedBeats::chance_of_two() const {
  constexpr double rarity = 1.5;  // in log-odds: pairs are far rarer on a ward than in training
  const auto log_odds = [](double chance) {
    chance = std::clamp(chance, 1e-3, 1 - 1e-3);
    return std::log(chance / (1 - chance));
  };
  return dsp::logistic(log_odds(dsp::chance_by(learned::paired_beats(), signs_.values)) +
                       2 * log_odds(beats_between_) - rarity);
}

void PairedBeats::settle(BeatChances& chances) const {
  constexpr double sure_beat = 0.9;
  const double chance = chance_of_two();
  double factor = 1;
  for (size_t k = 1; k < strong_.size(); ++k) {
    auto gap = between(chances, strong_[k - 1], strong_[k]);
    // An irregular pulse can be even for a few beats by chance.
    factor = gap.sum() > sure_beat ? 1 : chance / (gap.sum() + 1e-9);
    gap *= factor;
  }
  // The cycles before the first and after the last are not whole, so they can only lose.
  const FrameTime period = from_seconds(period_s_);
  factor = std::min(factor, 1.0);
  between(chances, strong_.front() - period, strong_.front()) *= factor;
  between(chances, strong_.back(), strong_.back() + period) *= factor;
}

}  // namespace vitals
