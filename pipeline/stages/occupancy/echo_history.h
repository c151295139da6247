#pragma once

#include "pipeline/dsp/echo_window.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// The room's echoes of the last moments, four a second.
class EchoHistory {
 public:
  static constexpr double longest_s = 40;

  void add(const RangeActivity& activity, dsp::PackedRows::Precision precision);
  // Since the last break. Only the end of it is kept.
  double watched_s() const { return watched_s_; }
  // For how much of that time nothing has moved anywhere in view.
  double calm_s() const { return std::min(calm_s_, watched_s()); }
  // How many seconds apart to learn from the last ones. In a long calm they are nearly the same.
  int learning_period_s() const { return calm_s() >= longest_s ? 2 : 1; }
  // How the echo changed over about half a breath, which leaves out all that stands still. There
  // is a row for each such step within the last `seconds`, and a column for each of `bins`.
  Eigen::MatrixXcd strides(double seconds, BinSpan bins) const;
  // The power by which the echo in `bins` differs from all those of the first seconds that are
  // kept, which is nothing for a chest that only goes to and fro.
  double shift_power(BinSpan bins) const;

 private:
  dsp::EchoWindow echoes_;
  double watched_s_ = 0;
  double calm_s_ = 0;
};

// The power of a stride in each bin where nothing moves.
dsp::Signal stride_noise(const RangeActivity& activity);

// Summed over the bins, or zero if there are none.
double mean_stride_power(const Eigen::MatrixXcd& strides);

// Whether they go to and fro less than 40 times a minute.
bool is_slow(const Eigen::MatrixXcd& strides);

// Whether they mostly lead one way, as when an air mattress lifts a body, and not to and fro.
bool is_drift(const Eigen::MatrixXcd& strides);

// How like themselves strides are after so many rows, from -1 to 1.
double likeness_after(const Eigen::MatrixXcd& strides, dsp::Index lag);

struct Repeat {
  dsp::Index lag = 0;
  double likeness = 0;
};

Repeat best_repeat(const Eigen::MatrixXcd& strides);

// Whether they repeat better than a curtain in a draught does by chance in so short a time.
bool has_rhythm(const Eigen::MatrixXcd& strides);
// The same with a margin, for a question that is asked again and again all night.
bool has_plain_rhythm(const Eigen::MatrixXcd& strides);

}  // namespace vitals
