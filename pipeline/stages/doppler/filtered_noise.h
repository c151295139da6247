#pragma once

#include <complex>
#include <limits>

#include "pipeline/dsp/sliding_window.h"

namespace vitals {

// Finds the noise behind a receiver's low-pass, of which the fastest changes show next to nothing.
// Unlike a chest's echo it has no rhythm, it is Gaussian, and it never rests. Behind a corner of
// less than 2 Hz it is too like uneven breathing, and may not be found.
class FilteredNoise {
 public:
  // For each quarter second: its samples, the step that led to each, and the power that white noise
  // gives a step.
  void add(const dsp::ComplexSignal& block, const dsp::ComplexSignal& steps,
           double white_step_power);

  // Of a block's mean. It is 0 until such noise is found, and is kept while someone is in view.
  double power() const { return found_.power; }
  // The power of what is in view, while that may be noise but none has been found yet.
  double suspected_power() const { return suspected_power_; }

 private:
  static constexpr dsp::Index window_blocks = 96;

  struct Level {
    double power = 0;
    double step_power = 0;
  };

  bool is_like_noise() const;
  bool has_rested_from(const Level& level) const;

  dsp::SlidingWindow<std::complex<double>> means_{window_blocks, 1};
  dsp::SlidingWindow<std::complex<double>> samples_{window_blocks, 1};  // one of each block
  dsp::SlidingWindow<double> step_powers_{window_blocks, 1};
  dsp::SlidingWindow<std::complex<double>> step_covariances_;  // by lag
  dsp::SlidingWindow<double> verdicts_{window_blocks / 2, 1};  // 1 for noise, else 0
  double quietest_step_power_ = std::numeric_limits<double>::infinity();
  double suspected_power_ = 0;
  Level found_;
};

}  // namespace vitals
