#include <cmath>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals::jump_watch_stage {
namespace {

using namespace std::chrono_literals;

constexpr double least_rate_hz = 90;  // below it, a racing pulse rises within one sample too
constexpr double times_usual = 5;
constexpr double memory_s = 2;
constexpr FrameTime same_jump_within = 50ms;
constexpr FrameTime kept_for = 10s;

class JumpWatch final : public Stage {
  Input<Frame> frames_{this, "frames", "The trace, before it is resampled."};
  Output<Jumps> jumps_{this, "jumps", "Once a second."};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      const FrameFormat& format = *frame.format;
      if (format.rate_hz < least_rate_hz) continue;
      for (size_t at = 0, row = 0; at < frame.values.size(); at += format.width, ++row)
        add(frame.values[at], frame, row);
    }
  }

  void add(float sample, const Frame& frame, size_t row) {
    if (!std::isfinite(sample)) return;
    const double rate_hz = frame.format->rate_hz;
    const double step = std::abs(sample - previous_.value_or(sample));
    previous_ = sample;
    if (step > times_usual * usual_step_) {
      const FrameTime time = frame.time + from_seconds(static_cast<double>(row) / rate_hz);
      if (all_.empty() || time - all_.back().time > same_jump_within) all_.push_back({time});
      all_.back().size = std::max(all_.back().size, step);
    }
    usual_step_ += (step - usual_step_) * (1 / (memory_s * rate_hz));
  }

  void restart() override {
    previous_.reset();
    all_.clear();
  }

  void tick(FrameTime now) override {
    std::erase_if(all_, [&](const Jumps::Jump& jump) { return now - jump.time > kept_for; });
    jumps_.send({now, all_});
  }

  std::optional<float> previous_;
  double usual_step_ = 0;
  std::vector<Jumps::Jump> all_;
};

const Registration<JumpWatch> registration{
    "jump_watch",
    "Notes where a PPG jumps within one sample, as it does at the edge of a packet and never with "
    "a beat."};

}  // namespace
}  // namespace vitals::jump_watch_stage
