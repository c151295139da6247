#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/heartbeat/pulse_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::pulse_wave_stage {
namespace {

class PulseWave final : public Stage {
  Input<PulseMotion> pulse_{this, "pulse", "Chest motion without the breath."};
  Output<Wave> wave_{this, "wave", "A second of samples at a time, one second late."};

  void process() override {
    constexpr double clip = 4;
    for (const PulseMotion& pulse : pulse_.fresh()) {
      if (pulse.status != Status::ok) continue;
      const dsp::Signal speed = dsp::smooth(pulse.speed, 0.06 * pulse.rate_hz);
      dsp::Signal wave = dsp::level_out(speed, pulse.rate_hz, clip) / clip;
      const auto advance = dsp::samples_in(to_seconds(pulse.time - previous_time_), pulse.rate_hz);
      if (dsp::is_upside_down(wave, previous_, advance)) wave *= -1;
      wave_.send(Wave::second_before_last(wave, pulse.time, pulse.rate_hz));
      previous_ = std::move(wave);
      previous_time_ = pulse.time;
    }
  }

  dsp::Signal previous_;
  FrameTime previous_time_{};
};

const Registration<PulseWave> registration{"pulse_wave",
                                           "Makes a waveform to look at from the heartbeat."};

}  // namespace
}  // namespace vitals::pulse_wave_stage
