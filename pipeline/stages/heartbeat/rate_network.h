#pragma once

#include "pipeline/stages/heartbeat/spectral_lines.h"

namespace vitals {

// Scores every rate with one small network. It sees the spectra at the rate's first eight
// harmonics, and then what it made of the rate's half, double, third and so on. It was trained to
// leave out how usual a rate is.
RateEvidence weigh_rates(const Spectra& spectra, RateEvidence::Source source);

// The chance of each rate by this evidence alone. What they lack of 1 is that of no heartbeat.
dsp::Signal chances_of(const RateEvidence& evidence);

// How far from the truth a rate may be and still be right.
inline double tolerance_bpm(double bpm) { return std::max(5.0, 0.045 * bpm); }

// A rate that changes by more than this share from one second to the next is another rate.
inline constexpr double leap_share = 0.12;

// The sum of `chances` at the rates that `bpm` would be right for.
double chance_near(double bpm, const dsp::Signal& chances);

}  // namespace vitals
