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
    double confidence = 0;  // the chance that it is the breath, and right within 2 a minute
    // The chance of rhythms that are far from it, such as its half or its double, against its own.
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
