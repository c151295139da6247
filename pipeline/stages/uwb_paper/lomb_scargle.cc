#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/uwb_paper/strongest_sinusoid.h"

namespace vitals::lomb_scargle_stage {
namespace {

class LombScargle final : public Stage {
  Input<SlowTime> signal_{this, "signal", "The heart's band."};
  Output<Estimate> rate_{this, "rate", "Beats a minute."};
  Parameter<> step_hz_{this, {"step_hz", "Hz", 0.005, 0.001, 0.1, "Spacing of the frequencies."}};

  void process() override {
    for (const SlowTime& signal : signal_.fresh()) {
      rate_.send(
          {signal.time, strongest_sinusoid(signal, {signal.low_hz, signal.high_hz, step_hz_()})});
    }
  }
};

const Registration<LombScargle> registration{
    "lomb_scargle", "Byun 2022, step 5: the peak of the Lomb-Scargle periodogram."};

}  // namespace
}  // namespace vitals::lomb_scargle_stage
