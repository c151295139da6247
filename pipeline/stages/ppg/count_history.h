#pragma once

#include <optional>

#include "pipeline/stages/packets/signs.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals {

// Steps and noise can make beats that look clean for a few seconds, so a count is also judged by
// the seconds before it.
class CountHistory {
 public:
  // Call once a second. Adds its own signs to those of the `count`, if there is one.
  void add(const Beats& beats, std::optional<Signs>& count);

 private:
  double seconds_ = 0;
  // Means over about 5 s and 25 s.
  Eigen::Array2d flaw_ = Eigen::Array2d::Zero();
  Eigen::Array2d vagueness_ = Eigen::Array2d::Zero();
  Eigen::Array2d uncounted_ = Eigen::Array2d::Zero();
  Eigen::Array2d log_bpm_ = Eigen::Array2d::Zero();
  Eigen::Array2d log_height_ = Eigen::Array2d::Zero();
  Eigen::Array2d height_spread_ = Eigen::Array2d::Zero();
  double counts_ = 0;
};

}  // namespace vitals
