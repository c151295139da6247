#pragma once

#include <deque>

#include "pipeline/stages/packets/chest_motion.h"

namespace vitals {

// The chest's displacement over the last minutes, coarsely. A window of motion holds too few of the
// slowest breaths to count them.
class LongTrace {
 public:
  // Call at least every other second. A movement starts the trace anew.
  void add(const ChestMotion& motion);
  ChestMotion motion() const;

 private:
  // Windows differ in their zero, so it is the steps from sample to sample that join up.
  std::deque<double> steps_;
  int64_t last_sample_ = 0;  // counted from time 0
  double window_start_s_ = 0;
};

}  // namespace vitals
