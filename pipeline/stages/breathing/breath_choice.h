#pragma once

#include <optional>
#include <span>

#include "pipeline/stages/breathing/breath_rhythms.h"

namespace vitals {

// Weighs the rhythms of a chest against each other, and against there being no breath among them.
// tests/training/breath_confidence.py fits its weights, on simulated chests.
class BreathChoice {
 public:
  struct Verdict {
    double bpm = 0;
    double chance = 0;      // that it is the breath
    double confidence = 0;  // that its rate is also right within 2 a minute
    // The chance of rhythms at about a half or a third of its rate, or the reverse, against its
    // own.
    double rivalry = 0;
  };

  // Call once a second. Empty if there are no rhythms.
  std::optional<Verdict> choose(std::span<const BreathRhythm> rhythms);

 private:
  static constexpr size_t places = 130;

  double recalled(double bpm) const;

  // How likely each rate has lately been by its own merits, so that no mistake can feed on itself.
  std::array<double, places> memory_{};
};

}  // namespace vitals
