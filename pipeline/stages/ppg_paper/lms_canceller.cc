#include <optional>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/common_paper/filter_pair.h"
#include "pipeline/stages/common_paper/sample.h"

namespace vitals::lms_canceller_stage {
namespace {

class LmsCanceller final : public Stage {
  Input<Sample> signal_{this, "signal", "The band-passed trace."};
  Output<Sample> cleaned_{this, "signal", "What the noise reference does not explain."};
  Parameter<> order_{this, {"order", "", 10.0, 2, 16, "Of the reference's two filters."}};
  Parameter<> low_hz_{this,
                      {"low_hz", "Hz", 0.8, 0.1, 10, "All below is noise, a slower pulse too."}};
  Parameter<> high_hz_{this,
                       {"high_hz", "Hz", 2.0, 0.1, 10, "All above is noise, a faster pulse too."}};
  Parameter<> taps_{this, {"taps", "", 10.0, 1, 200, "Of the adaptive filter."}};
  Parameter<> step_{this, {"step", "", 1e-4, 0, 1, "Of its adaptation, for a signal in counts."}};
  Parameter<> counts_{this,
                      {"counts", "", 10.0, 0.1, 1000,
                       "The RMS that the signal is taken to have, so that the step means the same "
                       "for every sensor. The paper does not state its own."}};

  void prepare() override { require_below(low_hz_, high_hz_); }
  void restart() override { filters_.reset(); }

  void process() override {
    for (Sample sample : signal_.fresh()) {
      if (sample.status == Status::ok) {
        sample.value = cancel(sample);
      } else {
        restart();
      }
      cleaned_.send(sample);
    }
  }

  double cancel(const Sample& sample) {
    constexpr double level_s = 10;
    if (!filters_) {
      filters_.emplace(order_(), low_hz_(), high_hz_(), sample.rate_hz);
      weights_ = reference_ = dsp::Signal::Zero(static_cast<dsp::Index>(taps_()));
      seen_ = 0;
    }
    seen_ = std::min(seen_ + 1, level_s * sample.rate_hz);
    power_ += (sample.value * sample.value - power_) / seen_;
    std::shift_right(reference_.begin(), reference_.end(), 1);
    reference_[0] = filters_->low_pass(sample.value) + filters_->high_pass(sample.value);
    const double error = sample.value - (weights_ * reference_).sum();
    // Beyond the second bound, the weights would diverge.
    const double energy = reference_.square().sum();
    if (power_ > 0 && energy > 0) {
      weights_ +=
          std::min(step_() * counts_() * counts_() / power_, 1 / energy) * error * reference_;
    }
    return error;
  }

  std::optional<FilterPair> filters_;
  dsp::Signal reference_;  // newest first
  dsp::Signal weights_;
  double power_ = 0;
  double seen_ = 0;
};

const Registration<LmsCanceller> registration{
    "lms_canceller",
    "Lee, steps 2 and 3: cancels what lies outside the usual pulse's band, with an LMS filter."};

}  // namespace
}  // namespace vitals::lms_canceller_stage
