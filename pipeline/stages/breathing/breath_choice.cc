#include "pipeline/stages/breathing/breath_choice.h"

#include <algorithm>
#include <numeric>

#include "pipeline/dsp/network.h"
#include "pipeline/stages/breathing/breath_weights.h"

namespace vitals {
namespace {

// Between rates, as logarithms of their ratios.
constexpr double same_rhythm = 0.12;
constexpr double pooled_within = 0.3;
constexpr double nearest_rival = 0.4;
constexpr double farthest_rival = 1.2;
constexpr double memory_step = 0.04;

// The last weight is the offset.
template <size_t count>
double weighted(const std::array<double, count>& inputs,
                const std::array<double, count + 1>& weights) {
  return std::inner_product(inputs.begin(), inputs.end(), weights.begin(), weights.back());
}

double merit_of(const BreathRhythm& rhythm) {
  std::array<double, breath_weights::units.size()> units{};
  std::ranges::transform(breath_weights::units, units.begin(), [&](const auto& weights) {
    return 2 * dsp::logistic(2 * weighted(rhythm.measures, weights)) - 1;  // tanh, but quicker
  });
  return weighted(units, breath_weights::score);
}

// That none is the breath scores 0.
dsp::Signal chances_from(const dsp::Signal& scores) {
  const dsp::Signal odds = scores.min(50).exp();
  return odds / (1 + odds.sum());
}

double memory_place(double bpm, size_t places) {
  return std::clamp(std::round(std::log(bpm) / memory_step), 0.0, static_cast<double>(places - 1));
}

double chance_of_exact_rate(const BreathRhythm& rhythm, double scatter_bpm, double chance) {
  constexpr double least_doubt = 1e-3;
  const double sure = std::clamp(chance, least_doubt, 1 - least_doubt);
  const auto& [cycles, trend, one_cycle] = rhythm.spreads;
  const std::array inputs{cycles, trend, one_cycle, std::log(0.3 + scatter_bpm),
                          std::log(sure / (1 - sure))};
  return dsp::logistic(weighted(inputs, breath_weights::exactness));
}

}  // namespace

double BreathChoice::recalled(double bpm) const {
  constexpr double reach = 12;  // in places, beyond which nothing is left
  const double own = memory_place(bpm, places);
  double sum = 0;
  for (auto place = static_cast<size_t>(std::max(own - reach, 0.0));
       place < std::min(static_cast<size_t>(own + reach + 1), places); ++place) {
    const double apart = (static_cast<double>(place) - own) * memory_step / same_rhythm;
    if (memory_[place] > 0) sum += memory_[place] * std::exp(-0.5 * apart * apart);
  }
  return sum;
}

std::optional<BreathChoice::Verdict> BreathChoice::choose(std::span<const BreathRhythm> rhythms) {
  constexpr double memory_s = 30;
  constexpr double forgotten = 1e-6;
  const double kept = std::exp(-1 / memory_s);
  for (double& chance : memory_) chance = chance > forgotten ? kept * chance : 0;
  if (rhythms.empty()) return std::nullopt;

  const double remembered = std::reduce(memory_.begin(), memory_.end());
  dsp::Signal bpm(std::ssize(rhythms));
  dsp::Signal merits(bpm.size());
  dsp::Signal scores(bpm.size());
  for (dsp::Index i = 0; i < bpm.size(); ++i) {
    bpm[i] = rhythms[i].bpm;
    merits[i] = merit_of(rhythms[i]);
    const double own = recalled(bpm[i]);
    scores[i] =
        weighted(std::array{merits[i], std::sqrt(own), remembered - own}, breath_weights::memory);
  }
  if (!scores.allFinite()) return std::nullopt;
  const dsp::Signal news = (1 - kept) * chances_from(merits);
  for (dsp::Index i = 0; i < bpm.size(); ++i) {
    memory_[static_cast<size_t>(memory_place(bpm[i], places))] += news[i];
  }

  // Neighbouring bands find the same rhythm, though they count uneven breaths differently.
  const dsp::Signal chances = chances_from(scores);
  dsp::Index best = 0;
  chances.maxCoeff(&best);
  const dsp::Signal apart = (bpm / bpm[best]).log().abs();
  const dsp::Signal pooled = (apart < pooled_within).select(chances, 0);
  const double chance = pooled.sum();
  const double mean_bpm = (pooled * bpm).sum() / chance;
  const double scatter_bpm = std::sqrt((pooled * (bpm - mean_bpm).square()).sum() / chance);
  return Verdict{
      .bpm = mean_bpm,
      .chance = chance,
      .confidence = chance * chance_of_exact_rate(rhythms[best], scatter_bpm, chance),
      .rivalry =
          (apart > nearest_rival && apart < farthest_rival).select(chances, 0).sum() / chance};
}

}  // namespace vitals
