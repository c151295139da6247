#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals {

struct Displacement {
  dsp::Signal samples;
  bool is_area = false;  // that the path sweeps
};

// How far a chest has moved, from the path that its echo draws, with no null points. `echo` and
// `line`, its projection on its longest axis, have no mean.
//  - A path near a circle is unwrapped about the circle's centre, which removes any offset.
//  - With `imbalanced`, one near an ellipse is first made round.
//  - Several reflectors draw loops instead. Then it is `line`, unless that folds over and
//    the displacement `may_be_area`.
Displacement displacement_of(const dsp::ComplexSignal& echo, const dsp::Signal& line,
                             double rate_hz, bool imbalanced, bool may_be_area = true);

}  // namespace vitals
