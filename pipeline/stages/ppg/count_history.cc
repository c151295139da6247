#include "pipeline/stages/ppg/count_history.h"

namespace vitals {
namespace {

void follow(Eigen::Array2d& means, double value, double values_so_far) {
  means += (value - means) / Eigen::Array2d(5, 25).min(values_so_far);
}

// 0 where all the chance of a beat lies in narrow peaks, and 1 where it is spread evenly.
double vagueness_of(const BeatChances& chances) {
  constexpr double window_s = 5;
  constexpr double sharpest = 0.282;  // of a beat that the network is sure of
  const auto last = chances.last(window_s);
  return 1 - last.square().sum() / (sharpest * last.sum() + 1e-9);
}

}  // namespace

void CountHistory::add(const Beats& beats, std::optional<Signs>& count) {
  const double vagueness = vagueness_of(beats.chances);
  ++seconds_;
  follow(flaw_, 1 - beats.quality, seconds_);
  follow(vagueness_, vagueness, seconds_);
  follow(uncounted_, count ? 0 : 1, seconds_);
  if (!count) return;
  const double log_bpm = std::log(count->bpm);
  const double log_height = std::log(beats.height + 1e-30);
  ++counts_;
  follow(log_bpm_, log_bpm, counts_);
  follow(log_height_, log_height, counts_);
  follow(height_spread_, std::min(beats.height_spread, 1.0), counts_);

  count->add("seconds", std::min(seconds_, 30.0) / 15 - 1);
  count->add_small("flaw", 1 - beats.quality);
  count->add_small("recent_flaw", flaw_[0]);
  count->add_small("lasting_flaw", flaw_[1]);
  count->add_small("vagueness", vagueness);
  count->add_small("recent_vagueness", vagueness_[0]);
  count->add_small("lasting_vagueness", vagueness_[1]);
  count->add("recently_uncounted", 2 * uncounted_[0]);
  count->add("long_uncounted", 2 * uncounted_[1]);
  count->add_small("recent_change", std::abs(log_bpm - log_bpm_[0]));
  count->add_small("lasting_change", std::abs(log_bpm - log_bpm_[1]));
  count->add("growth", std::clamp(2 * (log_height - log_height_[1]), -3.0, 3.0));
  count->add("rise", std::min(10 * beats.rise_s * count->bpm / 60, 5.0) - 2);
  // Where some beats are far smaller than others, yet others may be too small to see.
  count->add("height_spread", 6 * std::min(beats.height_spread, 1.0) - 1);
  count->add("lasting_height_spread", 6 * height_spread_[1] - 1);
}

}  // namespace vitals
