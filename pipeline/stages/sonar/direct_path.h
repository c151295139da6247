#pragma once

#include <optional>
#include <vector>

#include "pipeline/dsp/sliding_window.h"
#include "pipeline/stages/sonar/matched_filter.h"

namespace vitals {

// Finds the chirp that goes straight from the speaker to the microphone, and follows it through
// clock drift and lost buffers. Echoes are measured from it, so latency does not matter.
class DirectPath {
 public:
  struct Ping {
    double at = 0;              // in samples since the first
    dsp::ComplexSignal echoes;  // relative to the direct path, which is the first of them
  };

  DirectPath(const FrameFormat& format, double bin_samples, dsp::Index bins);

  // Takes rows of all channels. Returns the pings that they complete and the next one confirms.
  std::vector<Ping> add(const std::vector<float>& values);
  double samples_heard() const { return static_cast<double>(heard_); }

 private:
  int64_t stretch_start() const;
  // How many samples must have been heard for the next step.
  int64_t due() const;
  void load(MatchedFilter& filter, dsp::Index channel) const;
  void search();
  void follow(std::vector<Ping>& pings);

  Chirp chirp_;
  double bin_samples_;
  dsp::Index bins_;
  MatchedFilter wide_;
  MatchedFilter narrow_;
  dsp::SlidingWindow<float> sound_;
  int64_t heard_ = 0;

  double next_ = 0;  // where the next chirp is expected, or the next search begins
  bool is_locked_ = false;
  dsp::Index channel_ = 0;
  double power_ = 0;  // of the direct path
  double last_found_ = 0;
  std::optional<Ping> held_;
};

}  // namespace vitals
