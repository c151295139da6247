#pragma once

#include <span>

#include "pipeline/core/frame.h"
#include "pipeline/dsp/signal.h"

namespace vitals {

// Compresses a chirp in a stretch of sound to a pulse, which can be read at any fractional delay.
// Delays are in samples from the start of the stretch.
class MatchedFilter {
 public:
  // The stretch has room for a chirp at any delay from `margin` to `margin + reach`.
  MatchedFilter(const Chirp& chirp, double rate_hz, dsp::Index reach);

  // The ends of a stretch are faded over this many samples, to keep room sound out of the band.
  static constexpr dsp::Index margin = 128;

  dsp::Index size() const { return fade_.size(); }
  // Half the pulse's width.
  double pulse_samples() const { return pulse_samples_; }

  void load(const dsp::Signal& stretch);

  // A chirp's end is a click that reaches past half the sample rate, so what is heard of it changes
  // as the clocks drift, and it shows at every range. Blanks that of the chirp at `delay`.
  void mute_end(double delay);

  // The pulse's power at every whole delay.
  dsp::Signal powers() const;
  // The delay of the top of the pulse that `delay` is on.
  double climb(double delay) const;
  dsp::ComplexSignal read(double first_delay, double step, dsp::Index count) const;

 private:
  void transform();
  dsp::ComplexSignal turned(double delay) const;

  double chirp_samples_;
  dsp::Signal fade_;
  dsp::Signal stretch_;
  dsp::Index first_bin_ = 0;
  double pulse_samples_ = 0;
  dsp::Signal cycles_;  // a sample, of each bin in the band
  dsp::ComplexSignal response_;
  dsp::ComplexSignal band_;
};

}  // namespace vitals
