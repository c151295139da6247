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
      if (pulse.is_repeat) {
        send_last_second(pulse.rate_hz);
        continue;
      }
      const dsp::Signal speed = dsp::smooth(pulse.speed, 0.06 * pulse.rate_hz);
      dsp::Signal wave = dsp::level_out(speed, pulse.rate_hz, clip) / clip;
      const auto advance = dsp::samples_in(to_seconds(pulse.time - previous_time_), pulse.rate_hz);
      if (dsp::is_upside_down(wave, previous_, advance)) wave *= -1;
      wave_.send(Wave::second_before_last(wave, pulse.time, pulse.rate_hz));
      previous_ = std::move(wave);
      previous_time_ = pulse.time;
    }
  }

  void send_last_second(double rate_hz) {
    const dsp::Index more = dsp::samples_in(1, rate_hz);
    dsp::Signal longer = dsp::Signal::Zero(previous_.size() + more);
    longer.head(previous_.size()) = previous_;
    const FrameTime end = previous_time_ + from_seconds(static_cast<double>(more) / rate_hz);
    wave_.send(Wave::second_before_last(longer, end, rate_hz));
  }

  dsp::Signal previous_;
  FrameTime previous_time_{};
};

const Registration<PulseWave> registration{"pulse_wave",
                                           "Makes a waveform to look at from the heartbeat."};

}  // namespace
}  // namespace vitals::pulse_wave_stage
