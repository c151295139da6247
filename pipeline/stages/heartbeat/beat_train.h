#pragma once

#include <vector>

#include "pipeline/dsp/signal.h"

namespace vitals {

// Models a chest's motion as one unknown shape, repeated at uneven intervals, in white noise. The
// shape differs with each person and each angle, so it is learnt from the window itself, by
// expectation-maximisation. Places and lengths are in samples.
class BeatTrain {
 public:
  // A column for each view, each white and with a power of 1.
  using Views = Eigen::MatrixXd;

  // Starts from the guess that the loudest moment of the last seconds is a beat.
  BeatTrain(const Views& views, double rate_hz, double interval);

  // The window now ends `samples` later, and has this `size`.
  void advance(dsp::Index samples, dsp::Index size);
  // Learns the shape from where the beats probably are, and then their places from the shape.
  void refine(const Views& views);

  const dsp::Signal& chances() const { return chances_; }  // of a beat at each sample
  double interval() const { return interval_; }
  double unevenness() const { return unevenness_; }  // of the intervals, as a share
  double clarity() const { return clarity_; }        // one beat's energy over the noise's power
  // The logarithm of how much likelier the window is with these beats than with none.
  double evidence() const { return evidence_; }

 private:
  dsp::Signal likelihoods(const Views& views);
  void place_beats(const dsp::Signal& likelihoods);

  double rate_hz_;
  dsp::Signal chances_;
  double interval_;
  double unevenness_ = 0.15;
  double clarity_ = 0;
  double evidence_ = 0;
};

}  // namespace vitals
