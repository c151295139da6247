#include "pipeline/stages/ranging/sway_meter.h"

namespace vitals {
namespace {

// In means. Each of the two fast lags is blind to one pace, which the other sees.
constexpr dsp::Index short_lag = 2;
constexpr dsp::Index long_lag = 5;
constexpr dsp::Index slow_lag = 11;
constexpr dsp::Index averaged = 8;
constexpr double memory = 2 * long_lag + averaged;
constexpr double slow_memory = 2 * slow_lag + averaged;

dsp::Signal mean_of(const dsp::SlidingWindow<double>& powers) {
  if (powers.size() < averaged / 2) return dsp::Signal::Zero(powers.all().cols());
  dsp::Signal sum = powers.ago(0);
  for (dsp::Index age = 1; age < powers.size(); ++age) sum += powers.ago(age);
  return sum / static_cast<double>(powers.size());
}

}  // namespace

void SwayMeter::measure(RangeActivity& activity) {
  const dsp::Index bins = activity.echo.size();
  if (!means_.allocated()) {
    means_ = {2 * slow_lag + 1, bins};
    powers_ = slow_powers_ = {averaged, bins};
    calm_blocks_.setConstant(bins, slow_memory);
  }
  means_.push() = activity.echo.cast<std::complex<float>>();
  if (means_.size() > 2 * long_lag) powers_.push() = (bend(short_lag) + bend(long_lag)) / 2;
  if (means_.full()) slow_powers_.push() = bend(slow_lag);
  calm_blocks_ = (activity.movement > 0).select(0, calm_blocks_ + 1);

  activity.sway = mean_of(powers_);
  activity.slow_sway = (calm_blocks_ >= slow_memory).select(mean_of(slow_powers_), 0);
  activity.settled = calm_blocks_ >= (powers_.size() >= averaged / 2 ? memory : INFINITY);
}

void SwayMeter::forget_echoes() {
  means_.clear();
  powers_.clear();
  slow_powers_.clear();
}

dsp::Signal SwayMeter::bend(dsp::Index lag) const {
  const auto bends = (means_.ago(0) - means_.ago(lag)) - (means_.ago(lag) - means_.ago(2 * lag));
  return bends.abs2().cast<double>().transpose() / 6;
}

}  // namespace vitals
