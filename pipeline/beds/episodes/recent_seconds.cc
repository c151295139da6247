#include "pipeline/beds/episodes/recent_seconds.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "pipeline/core/selection.h"

namespace vitals {
namespace {

std::optional<Second::Chest> chest_in(const Waveform& wave) {
  const std::vector<float>& samples = wave.samples;
  if (samples.size() < 2 || wave.full_scale <= 0) return std::nullopt;
  double way = 0;
  for (size_t i = 1; i < samples.size(); ++i) way += std::abs(samples[i] - samples[i - 1]);
  const double way_s = static_cast<double>(samples.size() - 1) / wave.rate_hz;
  Second::Chest chest{static_cast<float>(way * wave.full_scale / way_s)};
  for (size_t i = 0; i < chest.wave.size(); ++i) {
    const size_t nearest = (2 * i + 1) * samples.size() / (2 * chest.wave.size());
    chest.wave.at(i) = static_cast<float>(samples[nearest] * wave.full_scale);
  }
  return chest;
}

template <class IsBetter>
std::optional<double> extreme_spo2(const RecentSeconds& seconds, SecondSpan span,
                                   IsBetter is_better) {
  std::optional<double> best;
  int64_t seen_s = 0;
  for (SecondNumber at = span.start; at < span.end; ++at) {
    const std::optional<float> value = seconds[at].spo2_percent;
    if (!value) continue;
    ++seen_s;
    if (!best || is_better(*value, *best)) best = *value;
  }
  return 2 * seen_s > span.length() ? best : std::nullopt;
}

}  // namespace

void RecentSeconds::add(const Second& second, const Waveform& breath_wave, double pause_s) {
  if (!seconds_.empty() && seconds_.back().is_breathing_watched) {
    seconds_.back().chest = chest_in(breath_wave);
  }
  seconds_.push_back(second);
  if (std::ssize(seconds_) > kept_s) {
    seconds_.pop_front();
    ++first_;
  }
  const auto paused =
      static_cast<ptrdiff_t>(std::min(pause_s, static_cast<double>(seconds_.size())));
  std::for_each(seconds_.end() - paused, seconds_.end(),
                [](Second& each) { each.is_in_apnea = true; });
}

const Second& RecentSeconds::operator[](SecondNumber number) const {
  static const Second unseen;
  return number >= first_ && number < kept().end ? seconds_[number - first_] : unseen;
}

Span RecentSeconds::start_of(SecondNumber number) const {
  const SecondNumber before = std::clamp(number - 1, first_, kept().end - 1);
  return (*this)[before].ends_at + std::chrono::seconds(number - 1 - before);
}

std::optional<double> RecentSeconds::mean_speed(SecondSpan span) const {
  double sum = 0;
  int64_t seen_s = 0;
  for (SecondNumber at = span.start; at < span.end; ++at) {
    if (const auto& chest = (*this)[at].chest) {
      sum += chest->speed;
      ++seen_s;
    }
  }
  if (3 * seen_s <= span.length()) return std::nullopt;
  return sum / static_cast<double>(seen_s);
}

std::optional<double> RecentSeconds::lowest_spo2(SecondSpan span) const {
  return extreme_spo2(*this, span, std::less());
}

std::optional<double> RecentSeconds::highest_spo2(SecondSpan span) const {
  return extreme_spo2(*this, span, std::greater());
}

// Blood takes a while from the lungs to a finger, and an oximeter averages.
std::optional<SaturationFall> RecentSeconds::fall_after(SecondNumber end) const {
  const std::optional<double> before = highest_spo2({end - 30, end + 10});
  const std::optional<double> lowest = lowest_spo2({end, end + 32});
  if (!before || !lowest) return std::nullopt;
  return SaturationFall{*lowest, std::max(*before - *lowest, 0.0)};
}

std::optional<double> RecentSeconds::ordinary_speed() const {
  std::vector<double> speeds;
  for (size_t i = 2; i < seconds_.size(); i += 2) {
    const auto& [one, two, three] =
        std::tie(seconds_[i - 2].chest, seconds_[i - 1].chest, seconds_[i].chest);
    if (one && two && three) speeds.push_back((one->speed + two->speed + three->speed) / 3);
  }
  return quantile_among(std::move(speeds), 0.75);
}

std::optional<double> RecentSeconds::usual_breath_bpm() const {
  std::vector<double> rates;
  for (const Second& second : seconds_) {
    if (second.breath_bpm) rates.push_back(*second.breath_bpm);
  }
  return quantile_among(std::move(rates), 0.5);
}

}  // namespace vitals
