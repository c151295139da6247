#pragma once

#include "pipeline/stages/occupancy/breath_loss.h"
#include "pipeline/stages/occupancy/breath_pattern.h"
#include "pipeline/stages/occupancy/other_tracks.h"

namespace vitals {

// Nobody at a bedside keeps as still as a sleeper for this long.
inline constexpr double stiller_than_visitors_s = 45;
inline constexpr double stiller_than_helpers_s = 120;  // for when a mistake is likelier, or worse

// A breath at the bed whose pattern is not the known one.
struct NewBreath {
  BreathPattern pattern;
  Eigen::MatrixXcd strides;  // in its gate
  double still_s = 0;
  bool is_nearer_another = false;  // than to where the patient's chest was
};

// Whether it may be taken for the patient's.
bool may_adopt(const NewBreath& breath, bool has_known_pattern, const BreathLoss& loss,
               const Company& company);

}  // namespace vitals
