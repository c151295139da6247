#pragma once

#include <span>

#include "pipeline/dsp/spectrum.h"

// From a signal to the evidence for each heart rate, for any sensor.
namespace vitals {

struct LineModel {
  double levelling_s = 0.3;    // bursts longer than this are brought down to the usual level
  double background_hz = 0.5;  // the background is taken to be smooth over this much
  double blur_share = 0.01;    // beats are never quite even, which blurs a line by this share
  double most_ratio = 3000;    // other things make strong lines too, so no one line is proof
  double hollow_hz = 0;        // below this, the signal has been filtered away
  double masking = 0;          // a line must also stand out from this share of the power around it
};

// For each frequency, how much likelier the signal is with a line there than without.
dsp::Spectrum line_ratios(const dsp::Signal& signal, double rate_hz, const LineModel& model);

// The logarithm of the same for each of RateEvidence's rates. `chances` says how often each
// harmonic of a pulse shows at all, and `pure_chance` how often a pulse has no overtones.
dsp::Signal evidence_by_rate(const dsp::Spectrum& ratios, double rate_hz,
                             std::span<const double> chances, double pure_chance = 0);

}  // namespace vitals
