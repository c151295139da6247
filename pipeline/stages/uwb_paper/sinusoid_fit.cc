#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/uwb_paper/strongest_sinusoid.h"

namespace vitals::sinusoid_fit_stage {
namespace {

class SinusoidFit final : public Stage {
  Input<SlowTime> signal_{this, "signal", "One range bin."};
  Output<Estimate> rate_{this, "rate", "Breaths a minute."};
  Parameter<> low_hz_{this, {"low_hz", "Hz", 0.1, 0.03, 2, "Slowest breathing sought."}};
  Parameter<> high_hz_{this, {"high_hz", "Hz", 0.8, 0.03, 2, "Fastest breathing sought."}};

  void prepare() override { require_below(low_hz_, high_hz_); }

  void process() override {
    constexpr double step_hz = 0.005;
    for (const SlowTime& signal : signal_.fresh()) {
      rate_.send({signal.time, signal.status == Status::ok
                                   ? strongest_sinusoid(signal, {low_hz_(), high_hz_(), step_hz})
                                   : Vital::missing(signal.status)});
    }
  }
};

const Registration<SinusoidFit> registration{
    "sinusoid_fit", "Byun 2022, step 3: the breathing rate, by a least-squares sinusoid."};

}  // namespace
}  // namespace vitals::sinusoid_fit_stage
