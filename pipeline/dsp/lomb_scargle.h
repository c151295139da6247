#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

struct FrequencyGrid {
  double low_hz = 0;
  double high_hz = 0;
  double step_hz = 0;

  Index size() const { return std::lround((high_hz - low_hz) / step_hz) + 1; }
  double hz(Index index) const { return low_hz + static_cast<double>(index) * step_hz; }
};

// The Lomb-Scargle periodogram of samples taken at any times. At each frequency it is half the
// energy of the least-squares sinusoid. Remove the mean first. The sums are made in single
// precision, so a power is right to about a ten-thousandth of the greatest.
Signal lomb_scargle(const Signal& times_s, const Signal& x, const FrequencyGrid& grid);

}  // namespace vitals::dsp
