#include <deque>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/common_paper/sample.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::sample_window_stage {
namespace {

class SampleWindow final : public Stage {
  Input<Sample> signal_{this, "signal", "Any signal."};
  Output<SlowTime> window_{this, "signal", "Its last seconds, once a second."};
  Parameter<> window_s_{this, {"window_s", "s", 15.0, 4, 120, "Their number."}};

  void restart() override { values_.clear(); }

  void process() override {
    for (const Sample& sample : signal_.fresh()) {
      values_.push_back(sample.value);
      if (sample.status != Status::ok) restart();
      if (std::ssize(values_) > dsp::samples_in(window_s_(), sample.rate_hz)) values_.pop_front();
    }
  }

  void tick(FrameTime now) override {
    const Sample last = signal_.latest_or({.status = Status::warming_up});
    const dsp::Index size = std::ssize(values_);
    if (last.status != Status::ok) return window_.send({now, last.status});
    if (size < dsp::samples_in(window_s_(), last.rate_hz))
      return window_.send({now, Status::warming_up});
    dsp::Signal values(size);
    std::ranges::copy(values_, values.begin());
    window_.send(
        {.time = now,
         .times_s = dsp::Signal::LinSpaced(size, static_cast<double>(1 - size) / last.rate_hz, 0),
         .values = values - values.mean()});
  }

  std::deque<double> values_;
};

const Registration<SampleWindow> registration{"sample_window",
                                              "Gathers the last seconds of a signal."};

}  // namespace
}  // namespace vitals::sample_window_stage
