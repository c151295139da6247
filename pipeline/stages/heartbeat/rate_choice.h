#pragma once

#include "pipeline/stages/packets/rate_evidence.h"

// Which rate a tracker gives, and when it gives none.
namespace vitals {

// A count is finer and quicker than the track, and it alone can follow irregular beats. `chances`
// are by this second's evidence.
bool prefers_count(const RateEvidence& evidence, double tracked_bpm, const dsp::Signal& chances);

// A rate that is a little off misleads nobody, but half of a racing pulse looks normal, and so does
// twice a crawling one. `rivalry` is TrackHistory's.
bool may_be_half_or_double(double bpm, double tracked_bpm, double rivalry,
                           const RateEvidence& evidence);

// What a rate needs to be shown, given the setting and whether it was shown a second ago.
double least_confidence(double setting, bool was_shown, const RateEvidence& evidence);

}  // namespace vitals
