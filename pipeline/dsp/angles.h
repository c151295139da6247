#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals::dsp {

// exp(j 2 pi hz t) for each of `times_s`.
ComplexSignal phasor_at(double hz, const Signal& times_s);

// The angle of each point, with no jumps of a whole turn.
Signal unwrapped_angle(const ComplexSignal& points);

}  // namespace vitals::dsp
