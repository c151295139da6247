#pragma once

#include "pipeline/beds/episodes/shallow_spans.h"

// Written by tests/training/hypopneas.py.
namespace vitals {

// clang-format off
inline constexpr ShallowSpan::Signs hypopnea_weights_with_oximeter{
    0.05, 0.82, -0.67, -2.68, 0.68, -1.58, 0.90};
inline constexpr ShallowSpan::Signs hypopnea_weights_without_oximeter{
    4.23, 0.85, 0.02, -2.50, 1.85, -4.82, 0.00};
// clang-format on

}  // namespace vitals
