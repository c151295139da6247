#pragma once

#include <optional>
#include <span>
#include <vector>

#include "pipeline/stages/packets/signs.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals {

// A lesser wave after each strong beat is either its reflection or a weak early beat, and the rate
// is double in one case what it is in the other. One cycle seldom tells which, but the mean of the
// last few does: a beat has the shape of the others, and a reflection of its own.
class PairedBeats {
 public:
  // Empty unless strong beats come evenly, with some chance of another between them. `trace` is
  // that of `pleth`, the right way up.
  static std::optional<PairedBeats> find(std::span<const Beat> beats, const BeatChances& chances,
                                         const dsp::Signal& trace, const Pleth& pleth);

  // The mean cycle, and the rate if each holds two beats.
  const Signs& signs() const { return signs_; }
  // Corrects the chance of a beat between each two strong ones.
  void settle(BeatChances& chances) const;

 private:
  double chance_of_two() const;

  std::vector<FrameTime> strong_;
  double beats_between_ = 0;  // by the beat network
  double period_s_ = 0;
  Signs signs_;
};

}  // namespace vitals
