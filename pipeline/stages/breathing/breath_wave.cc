#include <algorithm>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::breath_wave_stage {
namespace {

class BreathWave final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<BreathState> breathing_{this, "breathing", "The usual breath, so that a pause looks flat."};
  Output<Wave> wave_{this, "wave", "A second of samples at a time, one second late."};

  void process() override {
    for (const ChestMotion& whole : motion_.fresh()) {
      const ChestMotion motion = whole.latest(20);
      if (motion.duration_s() < 3) continue;
      dsp::Signal wave = dsp::smooth(motion.displacement, 0.15 * motion.rate_hz);
      wave -= wave.mean();
      const double full_scale =
          std::max({1.2 * dsp::quantile(wave.abs(), 0.95), motion.least_breath,
                    breathing_.latest_or({}).breathing.usual_depth / 2, 1e-100});
      Wave cut = Wave::second_before_last(wave / full_scale, motion.time, motion.rate_hz);
      cut.waveform.full_scale = full_scale;
      wave_.send(std::move(cut));
    }
  }
};

const Registration<BreathWave> registration{"breath_wave",
                                            "Makes a waveform to look at from the breathing."};

}  // namespace
}  // namespace vitals::breath_wave_stage
