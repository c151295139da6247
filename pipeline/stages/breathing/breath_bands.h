#pragma once

#include <vector>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/stages/packets/chest_motion.h"

namespace vitals {

// The chest's motion about one period. A breath stands out in its own band, however much larger a
// slower sway is.
struct BreathBand {
  double period = 0;  // in samples
  double rate_hz = 0;
  // The first column of these two is the displacement, and any others are of the pose.
  dsp::Quartet shape{};    // without what is much slower
  dsp::Quartet wave{};     // also without what is much faster
  dsp::Index columns = 1;  // that are in use; the rest are zero
  // The usual size of the wave, which a sigh or a jerk hardly changes.
  double displacement_size = 0;
  double pose_size = 0;
  // The displacement with nothing taken out, which has `fineness` samples to each of the others.
  dsp::Signal fine{};
  dsp::Index fineness = 1;
};

// Half an octave apart and fastest first, from 133 to 1.5 a minute. Each spans `average_s`, or a
// few of its periods. The slowest are taken from `long_motion`.
std::vector<BreathBand> breath_bands(const ChestMotion& motion, const ChestMotion& long_motion,
                                     double average_s);

}  // namespace vitals
