#include <cmath>
#include <optional>

#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::running_average_stage {
namespace {

class RunningAverage final : public Stage {
  Input<Estimate> estimate_{this, "estimate", "Any estimate."};
  Output<Estimate> average_{this, "estimate", "Missing whenever the input is."};
  Parameter<> new_weight_{
      this, {"new_weight", "", 0.3, 0.01, 1, "Weight of each new value; the old get the rest."}};

  void process() override {
    for (Estimate estimate : estimate_.fresh()) {
      auto& value = estimate.vital.value;
      if (value && previous_) value = std::lerp(*previous_, *value, new_weight_());
      previous_ = value;
      average_.send(estimate);
    }
  }

  void restart() override { previous_.reset(); }

  std::optional<double> previous_;
};

const Registration<RunningAverage> registration{
    "running_average", "An exponential average, begun afresh after a gap. "};

}  // namespace
}  // namespace vitals::running_average_stage
