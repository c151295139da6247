#pragma once

#include <array>
#include <vector>

#include "pipeline/stages/breathing/long_trace.h"
#include "pipeline/stages/packets/results.h"

namespace vitals {

// Something that repeats in the chest's motion: the breath, or else its half or its double, a
// sway, a heartbeat or noise.
struct BreathRhythm {
  // What tells these apart. None of them says how normal the rate is. Ratios are logarithms.
  enum Measure : size_t {
    displacement_likeness,  // of each cycle to the one before, up to 1
    pose_likeness,
    alternation,       // how much more alike every other cycle is, as the humps of a breath are
    halves_likeness,   // of the halves of a cycle, as when it holds two breaths
    swings_per_cycle,  // of the whole displacement
    unevenness,
    worst_cycle,  // the ratio of its length to the mean
    last_cycle,
    cycle_count,
    off_band,            // the ratio of its period to that of its band
    uncounted_at_start,  // in cycles
    uncounted_at_end,
    waxing,            // the spread of its loudness
    present_loudness,  // against the usual
    size_to_overtone,  // against the band an octave faster
    size_to_faster,    // against the largest of those beyond that
    size_to_undertone,
    size_to_slower,
    pose_size_to_faster,
    pose_size_to_slower,
    size_to_usual_breath,
    pulse_pace,  // from 0 for a rate that few heartbeats have, to 0.7 for one that many do
    likeness_of_half_rate,  // how much more alike the cycles of such a rhythm are, if there is one
    likeness_of_double_rate,
    measure_count,
  };
  // What tells how exact its rate is, if it is the breath. These are logarithms too.
  enum Spread : size_t { cycles_bpm, trend_bpm, one_cycle_bpm, spread_count };

  double bpm = 0;
  std::array<double, measure_count> measures{};
  std::array<double, spread_count> spreads{};
};

class RhythmFinder {
 public:
  static constexpr double least_window_s = 10;

  // At most one from each band. Call at least every other second.
  std::vector<BreathRhythm> find(const ChestMotion& motion, const BreathState& state,
                                 double average_s);

 private:
  LongTrace long_trace_;
};

}  // namespace vitals
