#pragma once

#include <deque>
#include <optional>

#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// Notices that the sensor was moved or covered. A person changes the echoes at their own distance
// and behind it. Only a change at the sensor alters the still things in front of everybody too.
class ViewWatch {
 public:
  // Returns whether the view has just been found changed. Nobody is nearer than `nearest_m`.
  bool update(const RangeActivity& activity, double nearest_m);
  // The present view is the one to keep.
  void accept() { lost_.reset(); }
  // Whether the view that was lost is back.
  bool is_restored(const RangeActivity& activity) const;
  // Someone who stands by the sensor hides the landmarks while they turn it. So the view from
  // before they came is kept, to be compared once they have gone.
  void keep_calm_view();
  // Returns whether it differs from that one, which is then the view that was lost.
  bool notice_change_since_calm(const RangeActivity& activity);

 private:
  struct View {
    dsp::ComplexSignal echo;
    Eigen::ArrayX<bool> is_fixed;  // strong and still
    dsp::Index front_bins = 0;
  };
  struct Votes {
    dsp::Index fixed = 0;
    dsp::Index changed = 0;
  };

  static Votes count(const View& view, const RangeActivity& activity, dsp::Index bins);
  static bool differs(const View& view, const RangeActivity& activity, double front_share);

  std::deque<View> earlier_;  // one a second
  std::optional<View> calm_;
  std::optional<View> lost_;
  int blocks_ = 0;
  int changed_s_ = 0;
};

}  // namespace vitals
