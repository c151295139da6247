#pragma once

#include "pipeline/dsp/signal.h"

// Good to eight digits, and several times as quick as Eigen's.
namespace vitals::dsp {

// `x` must be positive, and not subnormal. What is not finite stays so.
Signal rough_log(Signal x);
// The result stays between 1e-307 and 1e307.
Signal rough_exp(Signal x);

}  // namespace vitals::dsp
