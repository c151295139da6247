#pragma once

#include "pipeline/dsp/network.h"
#include "pipeline/stages/packets/rate_evidence.h"

// What tests/training/train.py has learnt. docs/rates.md describes each network.
namespace vitals::learned {

// Finds the beats of a contact PPG.
const dsp::Network& beats();
// The chance that the mean cycle between its strong beats holds a weak one too.
const dsp::Network& paired_beats();

// These three are for one kind of sensor each. `source` must not be `other`.
// Scores each rate by the spectra.
const dsp::Network& rates(RateEvidence::Source source);
// The chance that a count of beats is right. A camera counts none.
const dsp::Network& count_confidence(RateEvidence::Source source);
// The chance that the rate which the tracker has chosen is right.
const dsp::Network& rate_confidence(RateEvidence::Source source);

}  // namespace vitals::learned
