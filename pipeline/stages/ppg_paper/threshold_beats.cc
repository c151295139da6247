#include <deque>
#include <numeric>
#include <optional>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/common_paper/sample.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::threshold_beats_stage {
namespace {

constexpr double slowest_bpm = 30;
constexpr double fastest_bpm = 300;

// The mean of the last `count` values, with `value` as the newest.
double moving_average(std::deque<double>& values, double value, dsp::Index count) {
  values.push_back(value);
  while (std::ssize(values) > std::max<dsp::Index>(count, 1)) values.pop_front();
  return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

class ThresholdBeats final : public Stage {
  Input<Sample> signal_{this, "signal", "A pulse trace."};
  Output<Estimate> rate_{this, "rate", "Beats a minute."};
  Parameter<> average_s_{this,
                         {"average_s", "s", 0.2, 0.01, 2, "The smoothing: 20 samples at 100 Hz."}};
  Parameter<> threshold_s_{
      this, {"threshold_s", "s", 0.4, 0.02, 4, "The threshold's average: 40 samples."}};
  Parameter<> window_s_{
      this,
      {"window_s", "s", 8.0, 2, 60,
       "The times between beats are averaged over this long. The paper does not say."}};

  void prepare() override { require_below(average_s_, threshold_s_); }

  void restart() override {
    raw_.clear();
    smooth_.clear();
    beats_.clear();
    summit_.reset();
    since_.reset();
  }

  void process() override {
    for (const Sample& sample : signal_.fresh())
      sample.status == Status::ok ? follow(sample) : restart();
  }

  void follow(Sample sample) {
    if (!since_) since_ = sample.time;
    sample.value =
        moving_average(raw_, sample.value, dsp::samples_in(average_s_(), sample.rate_hz));
    const double threshold =
        moving_average(smooth_, sample.value, dsp::samples_in(threshold_s_(), sample.rate_hz));
    if (sample.value > threshold) {
      if (!summit_ || sample.value > summit_->value) summit_ = sample;
    } else if (summit_) {
      beats_.push_back(std::exchange(summit_, std::nullopt)->time);
    }
  }

  void tick(FrameTime now) override { rate_.send({now, rate(now - from_seconds(window_s_()))}); }

  Vital rate(FrameTime from) {
    std::erase_if(beats_, [&](FrameTime beat) { return beat < from; });
    const Status status = signal_.latest_or({}).status;
    if (status != Status::ok) return Vital::missing(status);
    if (!since_ || from < *since_) return Vital::missing(Status::warming_up);
    if (beats_.size() < 2) return Vital::missing(Status::weak_signal);
    const auto count = static_cast<double>(beats_.size() - 1);
    const double mean_s = to_seconds(beats_.back() - beats_.front()) / count;
    if (60 / mean_s < slowest_bpm || 60 / mean_s > fastest_bpm)
      return Vital::missing(Status::weak_signal);
    double unevenness = 0;
    for (size_t i = 1; i < beats_.size(); ++i) {
      unevenness += std::abs(to_seconds(beats_[i] - beats_[i - 1]) / mean_s - 1) / count;
    }
    return Vital::measured(60 / mean_s, std::max(0.0, 1 - 2 * unevenness));
  }

  std::deque<double> raw_;
  std::deque<double> smooth_;
  std::optional<Sample> summit_;  // of the stretch above the threshold that is going on
  std::deque<FrameTime> beats_;
  std::optional<FrameTime> since_;
};

const Registration<ThresholdBeats> registration{
    "threshold_beats",
    "Lee, steps 4 and 5: a beat is the top of each stretch in which a moving average is above a "
    "longer one."};

}  // namespace
}  // namespace vitals::threshold_beats_stage
