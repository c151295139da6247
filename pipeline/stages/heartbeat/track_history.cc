#include "pipeline/stages/heartbeat/track_history.h"

#include "pipeline/stages/heartbeat/rate_network.h"

namespace vitals {
namespace {

// The chance at a rate beyond what its surroundings have.
double peak_at(double bpm, const dsp::Signal& chances) {
  constexpr dsp::Index reach = 3;
  const dsp::Index centre = Spectra::bin_of(bpm);
  const auto sum_around = [&](dsp::Index middle) {
    const dsp::Index first = std::clamp<dsp::Index>(middle - reach, 0, chances.size());
    const dsp::Index end = std::clamp<dsp::Index>(middle + reach + 1, 0, chances.size());
    return chances.segment(first, end - first).sum();
  };
  const double around = (sum_around(centre - 3 * reach) + sum_around(centre + 3 * reach)) / 2;
  return std::max(sum_around(centre) - around, 0.0);
}

}  // namespace

double TrackHistory::rivalry(double bpm) const {
  constexpr double faint = 0.02;
  double rivals = 0;
  for (const double times : {1 / 3.0, 0.5, 2.0, 3.0}) rivals += peak_at(times * bpm, lasting_);
  return rivals / (rivals + peak_at(bpm, lasting_) + faint);
}

void TrackHistory::follow(double bpm, double fit) {
  constexpr double leaps_kept = 0.97;
  const bool leaps = seconds_ > 0 && std::abs(bpm / bpm_ - 1) > leap_share;
  ++seconds_;
  unbroken_s_ = leaps ? 1 : unbroken_s_ + 1;
  leaps_ = leaps_kept * leaps_ + (leaps ? 1 : 0);
  fit_ += (fit - fit_) / Eigen::Array3d(4, 12, 40).min(unbroken_s_);
  bpm_ = bpm;
}

void TrackHistory::add_sure(double bpm) {
  follow(bpm, 1);
  best_count_ = 1;
  lasting_.resize(0);
}

Signs TrackHistory::add(double bpm, const RateEvidence& evidence, const dsp::Signal& chances,
                        const dsp::Signal& belief) {
  constexpr double memory_s = 10;
  constexpr double count_kept = 0.995;
  const double fit = chance_near(bpm, chances);
  const double step = seconds_ > 0 ? std::abs(bpm - bpm_) / tolerance_bpm(bpm) : 0;
  follow(bpm, fit);
  if (lasting_.size() == 0) lasting_ = chances;
  lasting_ += (chances - lasting_) / std::min(seconds_, memory_s);
  const dsp::Signal offsets = (RateEvidence::rates_bpm() - bpm).abs() / tolerance_bpm(bpm);
  const Vital& count = evidence.counted;
  const bool count_agrees = count.value && std::abs(*count.value - bpm) < tolerance_bpm(bpm);
  best_count_ = std::max(count_kept * best_count_, count.confidence);

  Signs signs{evidence.time, bpm};
  signs.add_chance("belief", chance_near(bpm, belief));
  signs.add_chance("fit", fit);
  signs.add_chance("rough_fit", (offsets < 2.5).select(chances, 0).sum());
  signs.add_chance("recent_fit", fit_[0]);
  signs.add_chance("lasting_fit", fit_[1]);
  signs.add_chance("long_fit", fit_[2]);
  signs.add_chance("fit_so_far", chance_near(bpm, lasting_));
  signs.add_small("rivalry", rivalry(bpm));
  // A pulse of 20 is no less to be believed than one of 40, though training has fewer.
  signs.add("rate", std::max(std::log2(bpm / 80), -1.0));
  signs.add_small("rival", (offsets > 2.5).select(lasting_, 0).maxCoeff());
  signs.add_small("no_heartbeat", 1 - chances.sum());
  signs.add_small("long_no_heartbeat", 1 - lasting_.sum());
  signs.add_chance("best_count", best_count_);
  signs.add("seconds", std::min(seconds_, 30.0) / 15 - 1);
  signs.add("unbroken", std::log(std::min(unbroken_s_, 40.0)) - 2);
  signs.add("leaps", std::min(leaps_, 4.0));
  signs.add("step", std::min(3 * step, 3.0));
  const double sureness = -std::log(1.01 - count.confidence);
  signs.add("count_agrees", count_agrees ? sureness : 0);
  signs.add("count_differs", count_agrees ? 0 : sureness);
  signs.add("is_count", count.value == bpm ? 1 : 0);
  signs.add("irregular", evidence.is_irregular ? 1 : 0);
  signs.add_breath(evidence.breath_bpm);
  // Fast breaths leave broad overtones, and one of those may hide a pulse at half this rate.
  const double breath_bpm = std::max(evidence.breath_bpm, 1.0);
  const double halves = bpm / 2 / breath_bpm;
  signs.add("fast_breaths", 2 * std::max(std::log2(breath_bpm / 20), 0.0));
  signs.add("half_off_the_breath", halves < 4.5 ? 4 * std::abs(halves - std::round(halves)) : 2);
  return signs;
}

}  // namespace vitals
