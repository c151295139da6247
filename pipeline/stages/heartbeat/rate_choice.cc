#include "pipeline/stages/heartbeat/rate_choice.h"

#include <algorithm>

#include "pipeline/stages/heartbeat/rate_network.h"

namespace vitals {

bool prefers_count(const RateEvidence& evidence, double tracked_bpm, const dsp::Signal& chances) {
  constexpr double fair_confidence = 0.8;
  const Vital& count = evidence.counted;
  if (!count.value || count.confidence <= 0.5) return false;
  if (evidence.is_irregular) return true;
  // Steps and tremor make good beats too, but the spectra know them better.
  constexpr double least_fit_share = 0.15;
  const double tracked_fit = chance_near(tracked_bpm, chances);
  return count.confidence > std::min(tracked_fit, fair_confidence) &&
         chance_near(*count.value, chances) > least_fit_share * tracked_fit;
}

bool may_be_half_or_double(double bpm, double tracked_bpm, double rivalry,
                           const RateEvidence& evidence) {
  constexpr double most_rivalry = 0.5;
  constexpr double sure_count = 0.9;
  // A pulse this fast shows no overtones, and panting covers the line that its half would have.
  constexpr double racing_bpm = 210;
  constexpr double covered_breaths = 2.5;
  if (bpm > racing_bpm && bpm / 2 < covered_breaths * evidence.breath_bpm) return true;
  const auto is_near = [&](double times) { return std::abs(bpm / tracked_bpm / times - 1) < 0.15; };
  // Two of a chest's beats make as good a shape as one does.
  if (evidence.source == RateEvidence::Source::chest && is_near(0.5)) return true;
  const Vital& count = evidence.counted;
  if (count.value == bpm && count.confidence >= sure_count) return false;
  return is_near(0.5) || is_near(2) || rivalry > most_rivalry;
}

double least_confidence(double setting, bool was_shown, const RateEvidence& evidence) {
  using enum RateEvidence::Source;
  constexpr double least_without_breath = 0.75;
  constexpr double least_for_irregular = 0.8;
  constexpr double odds_to_appear = 3;
  double least = setting;
  // With no breath in the way a true pulse is plain, and a false one would hide an arrest.
  if (evidence.source == chest && evidence.breath_bpm == 0)
    least = std::max(least, least_without_breath);
  // A false rate is seldom sure for long, and a true one should not flicker.
  if (evidence.source != other && !was_shown)
    least = odds_to_appear * least / (1 + (odds_to_appear - 1) * least);
  // Early beats that make no pulse go uncounted, which makes a racing heart look calmer.
  if (evidence.source == finger && evidence.is_irregular)
    least = std::max(least, least_for_irregular);
  return least;
}

}  // namespace vitals
