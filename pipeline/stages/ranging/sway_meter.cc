#include "pipeline/stages/ranging/sway_meter.h"

namespace vitals {

dsp::Signal SwayMeter::add(const dsp::ComplexSignal& means) {
  if (!means_.allocated()) {
    means_ = {2 * long_lag + 1, means.size()};
    powers_ = {averaged, means.size()};
  }
  means_.push() = means;
  if (means_.full()) {
    // Each lag is blind to one pace, which the other sees.
    const auto bend = [&](dsp::Index lag) -> dsp::Signal {
      return (means_.ago(0) - 2 * means_.ago(lag) + means_.ago(2 * lag)).abs2().transpose() / 6;
    };
    powers_.push() = (bend(short_lag) + bend(long_lag)) / 2;
  }
  if (!ready()) return dsp::Signal::Zero(means.size());
  return powers_.all().colwise().mean().transpose();
}

}  // namespace vitals
