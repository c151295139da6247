#pragma once

#include <optional>

namespace vitals::video {

// Notices a live camera whose stamps do not keep real time, as when it counts its pictures at the
// rate that it states, but delivers fewer. A decoder that falls behind looks just the same, and its
// stamps are true, so they cannot be corrected.
class StampWatch {
 public:
  void note(double stamp_s, double arrival_s);
  bool keeps_time() const;

 private:
  std::optional<double> span_start_s_;
  // Pictures can be late but never early, so the least lag of each span is the true one.
  std::optional<double> lag_s_;
  std::optional<double> last_lag_s_;
  int spans_adrift_ = 0;  // in a row; negative while the stamps run fast
};

}  // namespace vitals::video
