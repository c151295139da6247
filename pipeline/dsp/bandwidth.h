#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// Whether a trace is made of straight pieces: a few samples a second that were repeated or joined
// up to look like many. Their corners would pass for beats.
bool is_interpolated(const Signal& trace, double rate_hz);

}  // namespace vitals::dsp
