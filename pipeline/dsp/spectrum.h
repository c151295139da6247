#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// Evenly spaced frequencies, starting at zero.
struct Spectrum {
  Signal power;
  double step_hz = 0;

  double at(double hz) const { return interpolate(power, hz / step_hz); }
};

// The transform of `x`, padded with zeros to `size`. FFTW's planner is guarded, so any thread may
// call these.
ComplexSignal fft(const ComplexSignal& x, Index size);
// Only the bins from zero to half the rate.
ComplexSignal real_fft(const Signal& x, Index size);
ComplexSignal inverse_fft(const ComplexSignal& x);

// The first power of two that is not less than `size`.
Index fft_size_for(Index size);

// A flat window whose ends, together `share` of its length, are cosine ramps.
Signal tukey(Index size, double share);

// Squared magnitudes up to half the rate, at most `step_hz` apart. Taper `x` first.
Spectrum periodogram(const Signal& x, double rate_hz, double step_hz);

// Divides by the background under the peaks, so that noise of any colour has mean power 1.
Spectrum whiten(Spectrum spectrum, double sigma_hz);

// The analytic signal of a Gaussian band of `x`: its angle is the phase of that band.
ComplexSignal analytic_band(const Signal& x, double rate_hz, double centre_hz, double sigma_hz);

// The mean of x(t) x(t + lag) over the samples that overlap, for each lag.
Signal autocorrelation(const Signal& x);

}  // namespace vitals::dsp
