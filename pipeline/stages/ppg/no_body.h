#pragma once

#include <span>

#include "pipeline/stages/ppg/pleth.h"

// A probe that nobody wears sees the lamps, whose flicker can fold down to any rate. Blood comes
// faster than it goes, a second wave follows it, and a body makes the trace drift and swell. A lamp
// does none of that.
namespace vitals {

// Whether a rhythm reads the same backwards, at one size and on one level.
bool is_flicker(const dsp::Signal& trace, double rate_hz, std::span<const Beat> beats);

// Whether a trace is mostly noise, and drifts no more than that noise would. A line in its spectrum
// is then no sign of a pulse.
bool is_bare_noise(const dsp::Signal& trace, double rate_hz);

// Whether the beats keep step with jumps that are as large as they are.
bool are_jumps(std::span<const Beat> beats, const Jumps& jumps);

}  // namespace vitals
