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

  bool lets_frames_wait() const override { return true; }

  void process() override {
    // Copies, which can stay in registers from one sample to the next.
    double previous = previous_;
    double usual_step = usual_step_;
    for (const Frame& frame : frames_.fresh()) {
      const FrameFormat& format = *frame.format;
      if (format.rate_hz < least_rate_hz) continue;
      const double news_share = 1 / (memory_s * format.rate_hz);
      for (size_t at = 0, row = 0; at < frame.values.size(); at += format.width, ++row) {
        const double sample = frame.values[at];
        if (!std::isfinite(sample)) continue;
        const double step = std::isnan(previous) ? 0 : std::abs(sample - previous);
        previous = sample;
        if (step > times_usual * usual_step) note(frame.time_of_row(row), step);
        usual_step = (1 - news_share) * usual_step + news_share * step;
      }
    }
    previous_ = previous;
    usual_step_ = usual_step;
  }

  void note(FrameTime time, double step) {
    if (all_.empty() || time - all_.back().time > same_jump_within) all_.push_back({time});
    all_.back().size = std::max(all_.back().size, step);
  }

  void restart() override {
    previous_ = NAN;
    all_.clear();
  }

  void tick(FrameTime now) override {
    std::erase_if(all_, [&](const Jumps::Jump& jump) { return now - jump.time > kept_for; });
    jumps_.send({now, all_});
  }

  double previous_ = NAN;
  double usual_step_ = 0;
  std::vector<Jumps::Jump> all_;
};

const Registration<JumpWatch> registration{
    "jump_watch",
    "Notes where a PPG jumps within one sample, as it does at the edge of a packet and never with "
    "a beat."};

}  // namespace
}  // namespace vitals::jump_watch_stage
