#pragma once

#include "pipeline/dsp/signal.h"

namespace vitals {

// Windows, means and beliefs all outlast a heart that has stopped. More often than not a pulse that
// fades is only hidden, and its last rate is still right, so no confidence will withhold it.
class FadeWatch {
 public:
  // Call each second with the tracked rate and RateEvidence::recent_lines. True from when a pulse
  // that was plain has gone from those, until it is back or another rate has taken over.
  bool has_faded(double bpm, const dsp::Signal& recent_lines);

 private:
  double bpm_ = 0;
  // The strength of its lines.
  double usual_ = 0;
  double lately_ = 0;
  bool has_faded_ = false;
};

}  // namespace vitals
