#pragma once

#include "pipeline/stages/packets/rate_evidence.h"
#include "pipeline/stages/packets/signs.h"

namespace vitals {

// A tracker's belief grows sure of any rate that leads for long enough, however slightly. How well
// that rate has fitted from second to second says more about whether it is right.
class TrackHistory {
 public:
  // Call one of these each second. `chances` are by this second's evidence alone.
  Signs add(double bpm, const RateEvidence& evidence, const dsp::Signal& chances,
            const dsp::Signal& belief);
  void add_sure(double bpm);

  double seconds() const { return seconds_; }
  // The share that the half, the double, the third and the triple of `bpm` have had of late, beside
  // that rate. It goes by the signal alone, and not by how usual a rate is.
  double rivalry(double bpm) const;

 private:
  void follow(double bpm, double fit);

  double seconds_ = 0;
  double unbroken_s_ = 0;  // since the track last leapt
  double bpm_ = 0;
  double leaps_ = 0;       // fading
  double best_count_ = 0;  // the confidence of the surest count, fading
  // Means along the track, over about 4 s, 12 s and 40 s.
  Eigen::Array3d fit_ = Eigen::Array3d::Zero();
  dsp::Signal lasting_;  // the mean of the chances
};

}  // namespace vitals
