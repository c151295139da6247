#pragma once

#include <span>

#include "pipeline/stages/ppg/pleth.h"

namespace vitals {

// Sets the rate, the quality and the height of `beats` from those `found` in the last `average_s`.
void count_beats(std::span<const Beat> found, const Pleth& pleth, double average_s, Beats& beats);

}  // namespace vitals
