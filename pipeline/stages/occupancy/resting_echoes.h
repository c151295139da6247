#pragma once

#include <deque>

#include "pipeline/dsp/sliding_window.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// The different echoes that the patient gives at rest, through a breath and through the cycle of an
// air mattress. A body that has stopped moving gives one of them for as long as it lies there, so
// it can be seen with no sign of life at all. Those from before the last movements are kept too, in
// case these were of a visitor who was not noticed.
class RestingEchoes {
 public:
  // `breath_power` is that of a stride.
  void add(const RangeActivity& activity, double chest_m, double breath_power);

  // Whether the present echo of the chest is among those since the last movement, or among all.
  bool matches_latest(const RangeActivity& activity) const;
  bool matches_any(const RangeActivity& activity) const;
  // Whether the chest has rested within `within_m` of a distance.
  bool lay_near(double distance_m, double within_m) const;
  // Whether it differs from the last of them by more than noise, or there are none.
  bool has_changed(const RangeActivity& activity, BinSpan body) const;
  // Whether it is as good as `other`, which may have no bins, beside how far it is from the last.
  bool is_much_nearer_to(const dsp::ComplexSignal& other, const RangeActivity& activity,
                         BinSpan body) const;

 private:
  struct Rest {
    dsp::SlidingWindow<std::complex<float>> echoes;
    BinSpan bins;
    double chest_m = 0;
    double breath_power = 0;

    // Of the present echo to the nearest of them. It is a match up to 1.
    double misfit(const RangeActivity& activity) const;
  };

  std::deque<Rest> rests_;
  dsp::ComplexSignal last_;
  FrameTime last_time_{};
};

}  // namespace vitals
