#pragma once

#include <optional>

#include "pipeline/stages/breathing/breath_bands.h"

namespace vitals {

// The cycles of one band, since their pace last changed. All times are in its samples.
struct BreathCycles {
  dsp::Signal crossings{};  // rising and falling in turn
  dsp::Signal lengths{};    // from each crossing to the next but one
  dsp::Signal loudness{};   // of the band at each sample

  double mean_length() const { return lengths.mean(); }
  // The spread of their lengths, as a share of the mean.
  double unevenness() const;
};

// Empty if there are fewer than one and a half.
std::optional<BreathCycles> find_cycles(const BreathBand& band);

}  // namespace vitals
