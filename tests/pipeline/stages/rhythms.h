#pragma once

#include <vector>

#include "tests/pipeline/stages/playing.h"

// Hearts whose every beat is known, as a finger and a chest show them. These shapes are not those
// that the networks were trained on.
namespace vitals {

using Trace = std::function<double(double)>;

struct Rhythm {
  std::vector<double> times_s;
  std::vector<double> sizes;

  // The intervals, and the sizes of the beats that end them, take turns.
  static Rhythm repeating(const std::vector<double>& intervals_s,
                          const std::vector<double>& sizes = {1});
  static Rhythm steady(double bpm) { return changing(bpm, bpm, 0); }
  static Rhythm changing(double before_bpm, double after_bpm, double at_s);
  // Each interval is anywhere within 35 % of the mean, and a short one makes a small beat.
  static Rhythm fibrillating(double bpm, unsigned seed);

  // The sum of the beats, each shaped by its age in seconds.
  Trace trace(Trace shape) const;
  // Matches a reading whose rate is that of the beats in the 9 to 20 s before it.
  ReadingMatcher is_counted(double tolerance) const;
  // The share of the beats in `readings` that come at one delay after a true beat.
  double share_on_time(const std::vector<Reading>& readings, double within_s) const;
};

// A finger's beat, 1 high, with a second wave. All its parts take `stretch` times as long.
Trace finger_beat(double stretch = 1, double second_wave = 0.3, double second_after_s = 0.28);
// A chest's beat in millimetres: a quick thrust and a smaller recoil.
Trace chest_beat(double size_mm, double stretch = 1);
// Breaths of this depth that differ a little in length, and that have overtones.
Trace breaths(double bpm, double depth);

Trace operator+(Trace one, Trace other);
Trace white_noise(double size, unsigned seed = 1);

ReadingMatcher is_irregular(std::optional<bool> flag);

}  // namespace vitals
