#pragma once

#include <optional>

#include "pipeline/stages/packets/chest_motion.h"

namespace vitals {

// Rates are scored by how far their lines stand out of the noise. Motion from a signal generator
// has none, and then rounding errors stand out as far as the pulse does. This gives such motion
// with a little noise, and nothing for any other. `pulse_speed` is its speed without the breath.
std::optional<ChestMotion> with_noise_floor(const ChestMotion& motion,
                                            const dsp::Signal& pulse_speed);

}  // namespace vitals
