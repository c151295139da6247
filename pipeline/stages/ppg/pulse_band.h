#pragma once

#include "pipeline/stages/ppg/pleth.h"

namespace vitals {

// What a trace holds at the pace of a pulse, without the drift and the breathing under it.
class PulseBand {
 public:
  explicit PulseBand(const Pleth& pleth);

  // These two are of the last seconds, which would hold even the slowest beat.
  // From the lowest point to the highest. A usual beat gives about half its height.
  double size() const;
  // What lies above the band, as a multiple of what lies in it. White noise has 1.6, and 0.9 if it
  // is cut off at 5 Hz. Motion, and a pulse under 150, have less than 0.7.
  double roughness() const;

  // How well the whole window repeats itself after any period in this range, up to about 1.
  double repetition(double shortest_s, double longest_s) const;

 private:
  double rate_hz_;
  dsp::Signal band_;
  dsp::Signal above_;
  dsp::Signal alike_;  // by lag
};

}  // namespace vitals
