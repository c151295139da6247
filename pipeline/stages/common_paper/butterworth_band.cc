#include <optional>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/common_paper/filter_pair.h"
#include "pipeline/stages/common_paper/sample.h"

namespace vitals::butterworth_band_stage {
namespace {

class ButterworthBand final : public Stage {
  Input<Sample> signal_{this, "signal", "Any signal."};
  Output<Sample> band_{this, "signal", "One band of it."};
  Parameter<> order_{this, {"order", "", 10.0, 2, 16, "Of each edge; an odd one is rounded up."}};
  Parameter<> low_hz_{this, {"low_hz", "Hz", 0.5, 0.02, 20, "The lower edge."}};
  Parameter<> high_hz_{this, {"high_hz", "Hz", 5.0, 0.02, 20, "The upper edge."}};

  void prepare() override { require_below(low_hz_, high_hz_); }
  void restart() override { filters_.reset(); }

  void process() override {
    for (Sample sample : signal_.fresh()) {
      if (sample.status == Status::ok) {
        sample.value = filter(sample);
      } else {
        restart();
      }
      band_.send(sample);
    }
  }

  double filter(const Sample& sample) {
    if (!filters_) {
      filters_.emplace(order_(), high_hz_(), low_hz_(), sample.rate_hz);
      first_ = sample.value;  // a step up to the signal's level would ring for many seconds
    }
    return filters_->low_pass(filters_->high_pass(sample.value - first_));
  }

  std::optional<FilterPair> filters_;
  double first_ = 0;
};

const Registration<ButterworthBand> registration{
    "butterworth_band", "A causal Butterworth band-pass, in second-order sections."};

}  // namespace
}  // namespace vitals::butterworth_band_stage
