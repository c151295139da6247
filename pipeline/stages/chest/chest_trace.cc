#include "pipeline/dsp/bandwidth.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/chest/freeze_watch.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::chest_trace_stage {
namespace {

using dsp::Signal;

// Instruments that unwrap a phase slip now and then: a step within a few samples, which no chest
// makes. The speed there is replaced by that of its neighbours.
Signal without_slips(const Signal& trace, double rate_hz) {
  constexpr double neighbours_s = 0.1;
  constexpr double times_usual = 3;
  constexpr double least_mm_per_s = 3;
  const Signal speed = dsp::differences(trace);
  const Signal usual = dsp::median_filter(speed, dsp::samples_in(neighbours_s, rate_hz));
  const Signal excess = (speed - usual).abs();
  // At low rates a heartbeat is itself a jump of a few samples.
  const double slip = std::max(times_usual * excess.mean(), least_mm_per_s / rate_hz);
  Signal mended = Signal::Zero(trace.size());
  for (dsp::Index i = 0; i < speed.size(); ++i) {
    mended[i + 1] = mended[i] + (excess[i] > slip ? usual[i] : speed[i]);
  }
  return mended - mended.mean();
}

class ChestTrace final : public Stage {
  Input<Frame> frames_{this, "frames", "Evenly timed displacement in millimetres."};
  Input<Subject> subject_{this, "subject", "Since when the person has been still."};
  Output<ChestMotion> motion_{this, "motion", "One window a second."};
  Parameter<> window_s_{this, {"window_s", "s", 40.0, 10, 60, "Length of the window."}};
  Parameter<> least_breath_mm_{
      this, {"least_breath_mm", "mm", 0.2, 0.01, 10, "Anything smaller is not a breath."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!window_.allocated()) window_ = {dsp::samples_in(window_s_(), frame.format->rate_hz), 1};
      window_.push() = frame.values[0];
    }
  }

  void restart() override { window_ = {}; }

  void tick(FrameTime /*now*/) override {
    const Frame* frame = frames_.latest();
    const Subject* subject = subject_.latest();
    if (frame == nullptr || subject == nullptr || !window_.allocated()) return;
    const double rate_hz = frame->format->rate_hz;
    ChestMotion motion{.time = frame->time,
                       .rate_hz = rate_hz,
                       .noise = subject->noise,
                       .least_breath = least_breath_mm_(),
                       .is_frozen = freeze_.update(window_.all(), rate_hz)};
    const double still_s = to_seconds(frame->time - subject->still_since);
    const Signal trace = window_.last(dsp::samples_in(still_s, rate_hz));
    if (subject->occupied() && trace.size() >= dsp::samples_in(1, rate_hz)) {
      // The steps between repeated samples are all the motion that such a trace has.
      motion.displacement = dsp::is_interpolated(trace, rate_hz) ? Signal(trace - trace.mean())
                                                                 : without_slips(trace, rate_hz);
      motion.pose = motion.displacement;
    }
    motion_.send(std::move(motion));
  }

  dsp::SlidingWindow<double> window_;
  FreezeWatch freeze_;
};

const Registration<ChestTrace> registration{
    "chest_trace",
    "Takes the chest's motion from a displacement trace, and removes the jumps that a radar's "
    "phase makes in it."};

}  // namespace
}  // namespace vitals::chest_trace_stage
