#pragma once

#include <deque>

namespace vitals {

// How deep this person's breaths have been, lately and over many minutes.
class BreathDepth {
 public:
  BreathDepth() = default;
  explicit BreathDepth(double remembered)
      : usual_(remembered), modest_(remembered), quiet_(remembered), lasting_(remembered) {}

  // Call once for each second of breathing.
  void add(double depth);
  // The person has turned, and may now show the sensor more or less of each breath.
  void relearn();

  double usual() const { return usual_; }
  // The breaths between deep or restless ones, even if those have been the most.
  double quiet() const { return quiet_; }
  // The least motion that counts as a breath: `share` of a modest one. So that fading breaths
  // cannot lower it to a heartbeat, it does not soon fall below `least_breath`.
  double threshold(double share, double least_breath) const;
  // The same for motion that has the rhythm of breathing: `share` of the quiet breath, once
  // breaths of the old size have been seen in this posture.
  double small_threshold(double share, double least_breath) const;

 private:
  double lowest_threshold(double share, double least_breath) const;

  std::deque<double> recent_;
  std::deque<double> history_;
  double usual_ = 0;
  double modest_ = 0;  // the usual one, without what a spell of deep or restless ones adds to it
  double quiet_ = 0;
  double lasting_ = 0;
  bool is_posture_new_ = false;
};

}  // namespace vitals
