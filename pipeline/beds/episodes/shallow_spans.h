#pragma once

#include <array>
#include <vector>

#include "pipeline/beds/episodes/recent_seconds.h"

namespace vitals {

// Seconds in which the chest moved less than it did both before and after.
struct ShallowSpan {
  // What tells an event from the ordinary play of breaths. tests/training/hypopneas.py fits a
  // weight to each.
  enum Sign { constant, depth, recovery, odd_length, swing, stirring, desaturation, sign_count };
  using Signs = std::array<double, sign_count>;

  SecondSpan span{};
  double depth_share = 0;  // of the smaller of the breaths before and after
  bool has_oximeter = false;
  // It is what a scorer's rule calls a hypopnea, whatever else is seen.
  bool is_plain = false;
  Signs signs{};
};

// Those of every length that end here, which must be with hindsight. `stirring_share` is of the
// last minutes.
std::vector<ShallowSpan> shallow_spans_ending(SecondNumber end, const RecentSeconds& seconds,
                                              double stirring_share);

}  // namespace vitals
