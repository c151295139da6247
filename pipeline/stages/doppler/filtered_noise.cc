#include "pipeline/stages/doppler/filtered_noise.h"

#include <algorithm>
#include <cmath>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"

namespace vitals {
namespace {

constexpr dsp::Index fewest_blocks_judged = 24;  // in fewer, many a chest looks like noise
constexpr dsp::Index blocks_in_a_rest = 16;
constexpr double share_left_in_a_rest = 1.0 / 16;
// Steps that are mostly white noise look like noise whatever lies beneath them.
constexpr double least_excess_of_steps = 2;
// Of the latest verdicts.
constexpr double noise_share_to_suspect = 0.4;
constexpr double noise_share_to_find = 0.75;

// What a measure comes to for noise, and how far it strays, times the root of the count of blocks.
struct NoiseMeasure {
  double usual;
  double scatter;

  double least(dsp::Index blocks) const { return usual - margin(blocks); }
  double most(dsp::Index blocks) const { return usual + margin(blocks); }
  double margin(dsp::Index blocks) const {
    return scatter / std::sqrt(static_cast<double>(blocks));
  }
};

constexpr NoiseMeasure noise_sway_flatness{0.56, 1.6};
constexpr NoiseMeasure noise_speed_flatness{0.49, 1.6};
constexpr NoiseMeasure noise_kurtosis{1, 2.2};
constexpr NoiseMeasure noise_unsteadiness{1, 3.5};

// The geometric mean of the spectrum over its mean. A rhythm lowers it.
double flatness_of(const dsp::ComplexSignal& x) {
  const dsp::Signal power =
      dsp::fft((x - x.mean()) * dsp::tukey(x.size(), 1), dsp::fft_size_for(x.size())).abs2();
  return std::exp(power.log().mean()) / power.mean();
}

// Over that of a Gaussian. An echo that goes round a circle has less.
double relative_kurtosis_of(const dsp::ComplexSignal& samples) {
  const dsp::ComplexSignal x = samples - samples.mean();
  const double power = x.abs2().mean();
  return x.abs2().square().mean() / (2 * power * power + std::norm(x.square().mean()));
}

dsp::ComplexSignal covariances_of(const dsp::ComplexSignal& x) {
  dsp::ComplexSignal by_lag(x.size());
  for (dsp::Index lag = 0; lag < x.size(); ++lag) {
    by_lag[lag] = (x.tail(x.size() - lag) * x.head(x.size() - lag).conjugate()).mean();
  }
  return by_lag;
}

// The variance of the blocks' powers, over that of Gaussian noise with these covariances. They
// allow for the filter, whatever its corner and order. A chest speeds up and stops, and has more.
double unsteadiness_of(const dsp::Signal& powers, const dsp::ComplexSignal& covariances,
                       bool is_one_channel) {
  const auto count = static_cast<double>(covariances.size());
  dsp::Signal pairs = 2 * dsp::Signal::LinSpaced(covariances.size(), count, 1);
  pairs[0] = count;
  const double of_noise = (pairs * covariances.abs2()).sum() / (count * count);
  return (powers - powers.mean()).square().mean() / (is_one_channel ? 2 * of_noise : of_noise);
}

}  // namespace

void FilteredNoise::add(const dsp::ComplexSignal& block, const dsp::ComplexSignal& steps,
                        double white_step_power) {
  if (!step_covariances_.allocated()) step_covariances_ = {window_blocks, steps.size()};
  means_.push() = block.mean();
  samples_.push() = block[0];
  step_powers_.push() = steps.abs2().mean();
  step_covariances_.push() = covariances_of(steps).transpose();
  if (means_.size() < fewest_blocks_judged) return;
  quietest_step_power_ = std::min(quietest_step_power_, step_powers_.last(blocks_in_a_rest).mean());

  const Level level{(means_.all() - means_.all().mean()).abs2().mean(),
                    dsp::median(step_powers_.all())};
  const bool is_noise = level.step_power > least_excess_of_steps * white_step_power &&
                        !has_rested_from(level) && is_like_noise();
  verdicts_.push() = is_noise ? 1 : 0;
  const double noise_share = verdicts_.all().mean();
  if (is_noise && means_.full() && noise_share >= noise_share_to_find) found_ = level;
  if (has_rested_from(found_)) found_ = {};
  suspected_power_ = found_.power == 0 && noise_share >= noise_share_to_suspect ? level.power : 0;
}

bool FilteredNoise::is_like_noise() const {
  const dsp::Index blocks = means_.size();
  const dsp::ComplexSignal samples = samples_.all();
  const dsp::Signal powers = step_powers_.all();
  return relative_kurtosis_of(samples) > noise_kurtosis.least(blocks) &&
         flatness_of(means_.all()) > noise_sway_flatness.least(blocks) &&
         flatness_of(powers.sqrt().cast<std::complex<double>>()) >
             noise_speed_flatness.least(blocks) &&
         unsteadiness_of(powers, step_covariances_.all().colwise().mean().transpose(),
                         (samples.imag() == 0).all()) < noise_unsteadiness.most(blocks);
}

bool FilteredNoise::has_rested_from(const Level& level) const {
  return quietest_step_power_ < share_left_in_a_rest * level.step_power;
}

}  // namespace vitals
