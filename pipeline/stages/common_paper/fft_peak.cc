#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::fft_peak_stage {
namespace {

class FftPeak final : public Stage {
  Input<SlowTime> signal_{this, "signal", "An evenly sampled window."};
  Input<Estimate> pulse_{this, "pulse",
                         "As in Park 2020: from 1.36 Hz, this pulse moves the band to a quarter of "
                         "itself, less 0.21 to 0.01 Hz.",
                         Wiring::optional};
  Output<Estimate> rate_{this, "rate", "Cycles a minute."};
  Parameter<> low_hz_{this, {"low_hz", "Hz", 0.67, 0.02, 20, "Slower rates are not seen."}};
  Parameter<> high_hz_{this, {"high_hz", "Hz", 3.34, 0.02, 20, "Faster rates are not seen."}};
  Parameter<> step_hz_{this,
                       {"step_hz", "Hz", 0.005, 0, 1,
                        "Spacing of the lines, by padding with zeros. 0 for no padding."}};

  void prepare() override { require_below(low_hz_, high_hz_); }

  void process() override {
    for (const SlowTime& signal : signal_.fresh()) rate_.send({signal.time, rate(signal)});
  }

  std::pair<double, double> band_hz() const {
    const double pulse_hz = pulse_.latest_or({}).vital.value.value_or(0) / 60;
    if (pulse_hz < 1.36) return {low_hz_(), high_hz_()};
    return {pulse_hz / 4 - 0.21, pulse_hz / 4 - 0.01};
  }

  Vital rate(const SlowTime& signal) const {
    constexpr double finest_step_hz = 0.001;
    if (!signal.has_samples()) return Vital::missing(signal.status);
    const double rate_hz = signal.mean_rate_hz();
    const dsp::Index count = signal.values.size();
    const dsp::Index size =
        step_hz_() == 0 ? count
                        : dsp::fft_size_for(std::max(
                              count, std::lround(rate_hz / std::max(step_hz_(), finest_step_hz))));
    const double step_hz = rate_hz / static_cast<double>(size);
    const auto [low_hz, high_hz] = band_hz();
    const auto first = static_cast<dsp::Index>(std::ceil(low_hz / step_hz));
    const auto last = std::min(static_cast<dsp::Index>(high_hz / step_hz), size / 2);
    if (last < first) return Vital::missing(Status::weak_signal);
    const dsp::Signal power = dsp::fft(signal.values, size).segment(first, last - first + 1).abs2();
    dsp::Index peak = 0;
    if (!(power.maxCoeff(&peak) > 0)) return Vital::missing(Status::weak_signal);
    // The share of the band's power that a pure tone at the peak would explain.
    const double share =
        power[peak] * static_cast<double>(size) / static_cast<double>(count) / power.sum();
    return Vital::measured(60 * step_hz * static_cast<double>(first + peak), std::min(1.0, share));
  }
};

const Registration<FftPeak> registration{"fft_peak",
                                         "The strongest line of a band of the spectrum."};

}  // namespace
}  // namespace vitals::fft_peak_stage
