#pragma once

#include "pipeline/beds/episodes/shallow_spans.h"

// Written by tests/training/hypopneas.py.
namespace vitals {

inline constexpr ShallowSpan::Signs hypopnea_weights_with_oximeter{
    0.0, 1, 1, -2, 1, -5, 0.5};
inline constexpr ShallowSpan::Signs hypopnea_weights_without_oximeter{
    2.0, 1, 1, -2, 1, -5, 0};

}  // namespace vitals
