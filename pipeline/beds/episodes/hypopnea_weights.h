#pragma once

#include "pipeline/beds/episodes/shallow_spans.h"

// Written by tests/training/hypopneas.py.
namespace vitals {

// clang-format off
inline constexpr ShallowSpan::Signs hypopnea_weights_with_oximeter{
    0.14, 0.68, -0.32, -2.58, 0.85, -2.08, 0.90};
inline constexpr ShallowSpan::Signs hypopnea_weights_without_oximeter{
    4.37, 0.70, 0.35, -2.39, 2.03, -5.75, 0.00};
// clang-format on

}  // namespace vitals
