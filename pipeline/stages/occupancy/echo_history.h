#pragma once

#include "pipeline/dsp/sliding_window.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// The room's echoes of the last moments, four a second.
class EchoHistory {
 public:
  static constexpr double longest_s = 40;

  void add(const RangeActivity& activity);
  // Since the last break. Only the end of it is kept.
  double watched_s() const { return watched_s_; }
  // For how much of that time nothing has moved anywhere in view.
  double calm_s() const { return std::min(calm_s_, watched_s()); }
  // How the echo changed over about half a breath, which leaves out all that stands still. There
  // is a row for each such step within the last `seconds`, and a column for each of `bins`.
  Eigen::MatrixXcd strides(double seconds, BinSpan bins) const;

 private:
  dsp::SlidingWindow<std::complex<float>> echoes_;
  double watched_s_ = 0;
  double calm_s_ = 0;
};

// The power of a stride in each bin where nothing moves.
dsp::Signal stride_noise(const RangeActivity& activity);

// How well strides repeat, from 0 to 1.
double rhythm_of(const Eigen::MatrixXcd& strides);

// Whether they repeat better than a curtain in a draught does by chance in so short a time.
bool has_rhythm(const Eigen::MatrixXcd& strides);

}  // namespace vitals
