#pragma once

#include "pipeline/beds/episodes/shallow_spans.h"

// Written by tests/training/hypopneas.py.
namespace vitals {

// clang-format off
inline constexpr ShallowSpan::Signs hypopnea_weights_with_oximeter{
    0.72, 0.68, -0.41, -2.63, 0.75, -7.36, 0.93};
inline constexpr ShallowSpan::Signs hypopnea_weights_without_oximeter{
    4.88, 0.71, 0.22, -2.43, 1.94, -11.18, 0.00};
// clang-format on

}  // namespace vitals
