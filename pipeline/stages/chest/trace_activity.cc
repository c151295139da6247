

#include "pipeline/core/error.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/echoes.h"
#include "pipeline/stages/ranging/sway_meter.h"

namespace vitals::trace_activity_stage {
namespace {

using dsp::Index;
using dsp::Signal;

// What moves a radar's echo through one radian, so that thresholds mean the same for a trace.
constexpr double echo_mm = 3.3;

class TraceActivity final : public Stage {
  Input<Frame> frames_{this, "frames", "Evenly timed displacement in millimetres."};
  Output<RangeActivity> activity_{this, "activity", "One bin, four times a second."};
  Parameter<> fastest_chest_{
      this, {"fastest_chest", "mm/s", 50.0, 5, 1000, "Anything faster is a movement."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (frame.values.size() != 1) {
        throw invalid_argument("a chest trace has one column; choose the graph for these frames");
      }
      if (!window_.allocated()) {
        block_ =
            std::max<Index>(1, dsp::samples_in(RangeActivity::period_s, frame.format->rate_hz));
        window_ = {dsp::samples_in(2, frame.format->rate_hz), 1};
      }
      window_.push() = frame.values[0];
      if (++count_ % block_ == 0 && window_.size() > block_ + 2) measure(frame);
    }
  }

  void restart() override {
    window_ = {};
    sway_ = {};
  }

  void measure(const Frame& frame) {
    const Signal steps = dsp::differences(window_.all());
    // The median size of white noise's second difference, in standard deviations.
    constexpr double median_bend = 1.652;
    const double noise = std::max(dsp::median(dsp::differences(steps).abs()) / median_bend, 1e-6);
    // The median passes over phase slips.
    const double speed = std::abs(dsp::median(steps.tail(block_))) * frame.format->rate_hz;
    const bool moving = speed > fastest_chest_();

    RangeActivity activity{.time = frame.time, .zone = {0, 1}, .noise = noise * noise};
    activity.echo.setConstant(1, window_.last(block_).mean());
    activity.strength.setConstant(1, echo_mm * echo_mm);
    activity.movement.setConstant(1, moving ? echo_mm * echo_mm : 0);
    sway_.measure(activity);
    activity.sway_noise = activity.noise / static_cast<double>(block_);

    activity_.send(std::move(activity));
  }

  dsp::SlidingWindow<double> window_;
  Index block_ = 0;
  Index count_ = 0;

  SwayMeter sway_;
};

const Registration<TraceActivity> registration{
    "trace_activity", "Tells the sway of a chest from movement and noise in a displacement trace."};

}  // namespace
}  // namespace vitals::trace_activity_stage
