#pragma once

#include "pipeline/dsp/sliding_window.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// The echoes of the patient's last few breaths alone. A body that has stopped moving gives one of
// them for as long as it lies there, so it can be seen with no sign of life at all.
class RestingEchoes {
 public:
  void add(const RangeActivity& activity);

  // Whether the present echo of the chest is among them. `breath_power` is that of a stride.
  bool includes(const RangeActivity& activity, double chest_m, double breath_power) const;
  // Whether it differs from the last of them by more than noise, or there are none.
  bool has_changed(const RangeActivity& activity, BinSpan body) const;
  // Whether it is as good as `other`, which may have no bins, beside how far it is from the last.
  bool is_much_nearer_to(const dsp::ComplexSignal& other, const RangeActivity& activity,
                         BinSpan body) const;

 private:
  dsp::ComplexSignal last() const;

  dsp::SlidingWindow<std::complex<float>> echoes_;
};

}  // namespace vitals
