#pragma once

#include <deque>

namespace vitals {

// How deep this person's breaths have been, lately and over many minutes.
class BreathDepth {
 public:
  BreathDepth() = default;
  explicit BreathDepth(double remembered) : usual_(remembered), lasting_(remembered) {}

  // Call once for each second of breathing.
  void add(double depth);
  // The person has turned, and may now show the sensor more or less of each breath.
  void relearn() { recent_.clear(); }

  double usual() const { return usual_; }
  // The least motion that counts as a breath: `share` of the usual one. So that fading breaths
  // cannot lower it to a heartbeat, it does not soon fall below `least_breath`.
  double threshold(double share, double least_breath) const;

 private:
  std::deque<double> recent_;
  double usual_ = 0;
  double lasting_ = 0;
};

}  // namespace vitals
